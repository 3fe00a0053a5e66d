<!-- The coat, its buttons, and the loop that asks for the frames of Go. -->
<template>
  <section class="stage" aria-label="Coat">
    <div class="bar">
      <div class="buttons">
        <button title="Build the neighbourhoods and start from the seed" @click="press('setup')">Setup</button>
        <button title="Scatter a new first coat" @click="press('restart')">Restart</button>
        <button title="Run one tick" @click="press('step')">Step</button>
        <button class="primary" @click="press('go')">{{ frame.running ? "Stop" : "Go" }}</button>
      </div>
      <span class="ticks">ticks: {{ frame.ticks }}</span>
      <label class="speed">
        speed
        <select v-model="speed" @change="change({ name: 'speed', value: speed })">
          <option v-for="n in speeds" :key="n" :value="n">{{ n ? n + " a second" : "top speed" }}</option>
        </select>
      </label>
    </div>

    <div class="room" ref="room">
      <div
        class="coat"
        :class="{ crisp: scale >= 1 }"
        :style="{ width: frame.width * scale + 'px', height: frame.height * scale + 'px' }"
        tabindex="0"
        role="application"
        aria-label="Inspect a patch: the arrow keys move, Escape clears"
        @click="click"
        @keydown="key"
      >
        <img :src="frame.image" alt="The coat" />
        <img v-if="frame.overlay" :src="frame.overlay" alt="The patch's neighbourhood" />
      </div>
    </div>

    <div class="views" role="radiogroup" aria-label="View">
      <label v-for="(label, name) in views" :key="name" :class="{ on: frame.view === name }">
        <input type="radio" name="view" :checked="frame.view === name" @change="change({ name: 'view', value: name })" />
        {{ label }}
      </label>
    </div>

    <p class="sum" v-if="frame.sum" aria-live="off">
      Patch {{ frame.sum.patch }}:
      <b class="activation">{{ frame.sum.activators }} activators</b> − {{ frame.sum.ratio }} ×
      <b class="inhibition">{{ frame.sum.inhibitors }} inhibitors</b> = <b>{{ frame.sum.difference }}</b
      >. {{ frame.sum.outcome }}
      <button class="link" @click="inspect(null)">Clear</button>
    </p>
    <p class="sum hint" v-else-if="frame.view === 'difference'">
      Activators − ratio × inhibitors: <b class="activation">orange</b> turns white,
      <b class="inhibition">blue</b> turns black, and pale is close to a tie.
    </p>
    <p class="sum hint" v-else>Click a patch to see why it takes its colour.</p>
  </section>
</template>

<script>
module.exports = {
  data() {
    return { room: { width: 0, height: 0 }, speed: null, unanswered: 0 };
  },
  computed: {
    // Whole pixels for each patch, unless that would waste much of the room.
    scale() {
      const fit = Math.min(this.room.width / this.frame.width, this.room.height / this.frame.height);
      return Math.floor(fit) >= 0.85 * fit ? Math.floor(fit) : fit;
    },
  },
  watch: {
    beat(now, before) {
      this.unanswered = Math.max(0, this.unanswered - (now - before));
      this.schedule();
    },
    "frame.running": "schedule",
    "frame.speed": {
      immediate: true,
      handler(speed) {
        this.speed = speed;
        this.due = 0;
      },
    },
    "frame.query": {
      immediate: true,
      handler(query) {
        // After a pause: browsers limit how often an address may change.
        clearTimeout(this.addressTimer);
        this.addressTimer = setTimeout(() => history.replaceState(history.state, "", "?" + query), 50);
      },
    },
  },
  mounted() {
    this.observer = new ResizeObserver(([{ contentRect }]) => {
      this.room = { width: contentRect.width, height: contentRect.height };
    });
    this.observer.observe(this.$refs.room);
    this.schedule();
  },
  destroyed() {
    clearTimeout(this.timer);
    this.observer.disconnect();
  },
  methods: {
    // Two frames may be on order, so that the server computes one while the browser draws the other.
    // The long wait is for a reconnection that has lost their answers.
    schedule() {
      clearTimeout(this.timer);
      const wait = this.unanswered < 2 ? this.due - performance.now() : 3000;
      if (this.frame.running) this.timer = setTimeout(this.ask, wait);
    },
    ask() {
      const period = this.frame.speed ? 1000 / this.frame.speed : 0;
      const now = performance.now();
      this.due = (now - this.due < 2 * period ? this.due : now) + period;
      this.advance();
      this.unanswered = Math.min(2, this.unanswered + 1);
      this.schedule();
    },
    inspect(patch) {
      this.change({ name: "probe", value: patch });
    },
    inspectAt(column, row) {
      const within = (n, side) => Math.max(0, Math.min(side - 1, Math.floor(n)));
      this.inspect(within(row, this.frame.height) * this.frame.width + within(column, this.frame.width));
    },
    click(event) {
      const box = event.currentTarget.getBoundingClientRect();
      this.inspectAt((event.clientX - box.left) / this.scale, (event.clientY - box.top) / this.scale);
    },
    key(event) {
      const { probe, width, height } = this.frame;
      const move = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1], Enter: [0, 0] }[event.key];
      if (event.key === "Escape") this.inspect(null);
      if (!move) return;
      event.preventDefault();
      if (probe === null) this.inspectAt(width / 2, height / 2);
      else this.inspectAt((probe % width) + move[0], probe / width + move[1]);
    },
  },
};
</script>
