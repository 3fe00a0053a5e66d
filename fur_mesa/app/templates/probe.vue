<!-- One patch close up, and the sum that decides its next colour. -->
<template>
  <div class="probe">
    <div class="squares" :style="{ '--side': probe.side || 40 }"><img :src="probe.image" alt="The patch's neighbourhood" /></div>
    <div>
      <h2 aria-live="polite">Patch {{ probe.name }}</h2>
      <template v-if="!probe.reason">
        <p><b class="activation">{{ probe.activators }} nearby</b> and <b class="inhibition">{{ probe.inhibitors }} in the ring</b> have pigment.</p>
        <p>The changed rule decides its next colour.</p>
      </template>
      <p v-if="probe.reason" class="sum">
        <b class="activation">{{ count(probe.activators, "activator") }}</b> − {{ probe.ratio }} ×
        <b class="inhibition">{{ count(probe.inhibitors, "inhibitor") }}</b> = <b>{{ probe.difference }}</b>
      </p>
      <p v-if="probe.reason">
        {{ probe.reason }}, so next it has
        <span class="key" :style="{ '--key': colors[+probe.pigment] }">{{ probe.pigment ? "pigment" : "no pigment" }}.</span>
      </p>
      <p class="hint">{{ probe.reason ? "Only the strongly coloured patches count: they have pigment." : "The strongly coloured patches have pigment, or an added colour." }}</p>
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
