<!-- The presets. -->
<template>
  <section class="safari" aria-label="Safari">
    <p v-if="shown.rule" class="waiting">These pictures and captions are of NetLogo's rule. The changed rule may grow other coats.</p>
    <component :is="title ? 'details' : 'div'" v-for="(title, group) in groups" :key="group">
      <summary v-if="title">{{ title }}</summary>
      <div class="presets" :class="group">
        <button
          v-for="preset in fixed.filter((p) => p.group === group)"
          :key="preset.name"
          :title="preset.note"
          :aria-pressed="String(preset.name === shown.chosen)"
          @click="act(['choose', preset.name])"
        >
          <img :src="preset.image" alt="" />
          {{ preset.label[0] }}
          <span v-if="preset.label[1]" class="hint">{{ preset.label[1] }}</span>
        </button>
      </div>
      <p v-if="!title" class="caption hint">{{ note }}</p>
    </component>
  </section>
</template>

<script>
module.exports = {
  data() {
    return { groups: { animal: "", textbook: "Shiflet and Shiflet's textbook exercises", young: "Young's ratios, from his paper of 1984" } };
  },
  computed: {
    note() {
      const preset = this.fixed.find((p) => p.name === this.shown.chosen);
      return preset ? preset.note : "Pick an animal to set its sliders and watch it grow.";
    },
  },
};
</script>
