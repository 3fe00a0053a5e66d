<!-- The presets. -->
<template>
  <section class="card safari" aria-label="Safari">
    <h2>Safari</h2>
    <div v-for="animal in [true, false]" :key="animal">
      <h3 v-if="!animal">Textbook exercises, and Young's ratios</h3>
      <div :class="animal ? 'animals' : 'studies'">
        <button
          v-for="preset in presets.filter((p) => p.animal === animal)"
          :key="preset.name"
          :title="preset.note"
          :aria-label="preset.name"
          :aria-pressed="String(preset.name === chosen)"
          @click="choose(preset.name)"
        >
          <img :src="preset.image" alt="" />
          {{ preset.name.split("-").pop() }}
        </button>
      </div>
    </div>
    <p class="hint">{{ note }}</p>
  </section>
</template>

<script>
module.exports = {
  computed: {
    note() {
      const preset = this.presets.find((p) => p.name === this.chosen);
      return preset ? preset.note : "Pick one to set its sliders and watch it grow.";
    },
  },
};
</script>
