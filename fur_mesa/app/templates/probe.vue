<!-- One patch close up, and the sum that decides its next colour. -->
<template>
  <div class="probe">
    <div class="squares" :style="{ '--side': probe.side }"><img :src="probe.image" alt="The patch's neighbourhood" /></div>
    <div>
      <h2 aria-live="polite">Patch {{ probe.name }}</h2>
      <p class="sum">
        <b class="activation">{{ count(probe.activators, "activator") }}</b> − {{ probe.ratio }} ×
        <b class="inhibition">{{ count(probe.inhibitors, "inhibitor") }}</b> = <b>{{ probe.difference }}</b>
      </p>
      <p>
        {{ probe.reason }}, so next it has
        <span class="key" :style="{ '--key': colors[+probe.pigment] }">{{ probe.pigment ? "pigment" : "no pigment" }}.</span>
      </p>
      <p class="hint">Only the strongly coloured squares count: they have pigment.</p>
    </div>
    <button class="shut" aria-label="Stop inspecting" @click="$emit('close')">×</button>
  </div>
</template>

<script>
module.exports = {
  props: ["probe", "colors"],
  methods: {
    count(n, thing) {
      return `${n} ${thing}${n === 1 ? "" : "s"}`;
    },
  },
};
</script>
