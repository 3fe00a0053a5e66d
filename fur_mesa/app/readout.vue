<!-- The pattern's measures, and the plot of white fraction and changed patches. -->
<template>
  <section class="card readout" aria-label="This run">
    <h2>This run</h2>
    <dl>
      <div><dt>kind</dt><dd class="kind">{{ run.kind }}</dd></div>
      <div><dt>wavelength</dt><dd class="wavelength">{{ run.wavelength ? run.wavelength.toFixed(1) : "none" }}</dd></div>
      <div><dt>status</dt><dd class="status">{{ run.status }}</dd></div>
    </dl>
    <svg class="plot" viewBox="0 0 280 152" role="img" aria-label="White fraction and changed patches by tick">
      <path class="grid" d="M32 6H246M32 71H246M32 136H246" />
      <polyline class="changed" :points="line(2, mostChanged)" />
      <polyline class="white-fraction" :points="line(1, 1)" />
      <text v-for="n in [0, 50, 100]" :key="n" x="28" :y="139 - 1.3 * n" text-anchor="end">{{ n }}%</text>
      <text class="changed" x="250" y="9">{{ short(mostChanged) }}</text>
      <text class="changed" x="250" y="139">0</text>
      <text x="32" y="149">tick {{ first }}</text>
      <text x="246" y="149" text-anchor="end">{{ last }}</text>
    </svg>
    <div class="keys">
      <span class="key">{{ (100 * run.white).toFixed(1) }}% white</span>
      <span class="key changed">{{ run.changed }} changed</span>
    </div>
    <p class="hint origin">
      {{ run.engine === "agents" ? "Mesa agents." : "Array engine." }}
      {{ run.from_seed ? "The address grows this coat." : "The address grows the last Setup, which this run has left." }}
    </p>
  </section>
</template>

<script>
module.exports = {
  computed: {
    first() {
      return this.run.points[0][0];
    },
    last() {
      return Math.max(this.first + 10, this.run.points[this.run.points.length - 1][0]);
    },
    mostChanged() {
      return Math.max(1, ...this.run.points.map((point) => point[2]));
    },
  },
  methods: {
    line(column, top) {
      const x = (tick) => 32 + (214 * (tick - this.first)) / (this.last - this.first);
      return this.run.points.map((point) => `${x(point[0])},${136 - (130 * point[column]) / top}`).join(" ");
    },
    short(n) {
      return n < 10000 ? n : Math.round(n / 1000) + "k";
    },
  },
};
</script>
