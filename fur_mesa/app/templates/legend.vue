<!-- The key under the coat. A click on an entry chooses its colour. -->
<template>
  <p v-if="setting.view === 'difference'" class="keys">
    <span class="key activation">{{ setting.rule ? "NetLogo's sum is above 0" : "pigment next" }}</span>
    <span class="key inhibition">{{ setting.rule ? "below 0" : "no pigment next" }}</span>
  </p>
  <p v-else class="keys">
    <label v-for="[shade, name, color] in entries" :key="shade" class="key chosen" :style="{ '--key': color }" title="Click to choose this colour"
      >{{ name }}<input type="color" :aria-label="'colour: ' + name" :value="color" @focus="begins = true" @click="begins = true" @input="choose(shade, $event)" />
    </label>
  </p>
</template>

<script>
module.exports = {
  props: ["setting", "added", "staged"],
  computed: {
    entries() {
      const { colors } = this.setting;
      const added = Object.entries(this.added).map(([shade, color]) => [+shade, `colour ${shade}`, color]);
      const inside = this.staged && colors[2] && !added.length ? [[2, "inside", colors[2]]] : [];
      return [[1, "pigment", colors[1]], [0, "no pigment", colors[0]], ...inside, ...added.slice(0, 6)];
    },
  },
  methods: {
    // All the colours that are tried in one opening of the picker are one step of Undo.
    choose(shade, { target }) {
      this.$emit("choose", { shade, color: target.value, begins: Boolean(this.begins) });
      this.begins = false;
    },
  },
};
</script>
