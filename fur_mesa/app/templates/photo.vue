<!-- A picture, the crop that is dragged over it, and the coat that was fitted to that. -->
<template>
  <section class="photo" aria-label="Photo">
    <button v-if="!fixed" class="target" @click="choose">
      <b>Choose a picture</b>
      <span class="hint">or drop one here. The page looks for sliders that grow its spots or stripes.</span>
    </button>
    <template v-else>
      <div
        class="picture"
        :style="{ '--shape': fixed.size[0] / fixed.size[1] }"
        @pointerdown="begin"
        @pointermove="from && (to = under($event))"
        @pointerup="end"
        @pointercancel="from = null"
      >
        <img :src="fixed.preview" alt="Your picture" draggable="false" />
        <div v-if="box" class="crop" :style="place(box)"></div>
      </div>
      <p class="hint">
        Drag over the picture to pick a piece of coat.
        <button class="link" @click="choose">Choose another</button>
      </p>
      <label v-if="shown.searching" class="searching">
        {{ shown.progress === null ? "Waiting for a turn" : "Looking for the sliders" }}
        <progress :value="shown.progress || 0"></progress>
      </label>
      <p v-if="shown.failure" class="refusal" role="alert">{{ shown.failure }}</p>
      <div v-if="shown.grown" class="pair" :style="{ '--shape': (shown.crop[2] - shown.crop[0]) / (shown.crop[3] - shown.crop[1]) }">
        <figure>
          <svg :viewBox="viewBox" role="img" aria-label="The piece that was fitted">
            <image :href="fixed.preview" :width="fixed.size[0]" :height="fixed.size[1]" preserveAspectRatio="none" />
          </svg>
          <figcaption class="hint">your piece</figcaption>
        </figure>
        <figure>
          <img :src="shown.grown" alt="The fitted coat" />
          <figcaption class="hint">the coat, turned to match</figcaption>
        </figure>
      </div>
      <p v-if="shown.summary" class="summary">{{ shown.summary }} <button class="link" @click="act(['open', 'sliders'])">See its sliders</button></p>
      <p v-for="note in shown.notes" :key="note" class="hint">{{ note }}</p>
      <p v-if="fixed.remark" class="hint">{{ fixed.remark }}</p>
    </template>
  </section>
</template>

<script>
module.exports = {
  data() {
    return { from: null, to: null };
  },
  computed: {
    box() {
      if (!this.from) return this.shown.crop;
      const ends = (pick) => [0, 1].map((axis) => pick(this.from[axis], this.to[axis]));
      return [...ends(Math.min), ...ends(Math.max)];
    },
    viewBox() {
      const [left, top, right, bottom] = this.shown.crop;
      return [left, top, right - left, bottom - top].join(" ");
    },
  },
  mounted() {
    this.timer = setInterval(() => this.shown.searching && this.act(["poll"]), 250);
  },
  destroyed() {
    clearInterval(this.timer);
  },
  methods: {
    choose() {
      this.$el.dispatchEvent(new Event("choose-file", { bubbles: true }));
    },
    under(event) {
      const box = event.currentTarget.getBoundingClientRect();
      const shares = [(event.clientX - box.left) / box.width, (event.clientY - box.top) / box.height];
      return shares.map((share, axis) => Math.round(Math.max(0, Math.min(1, share)) * this.fixed.size[axis]));
    },
    begin(event) {
      event.currentTarget.setPointerCapture(event.pointerId);
      this.from = this.to = this.under(event);
    },
    end() {
      if (!this.from) return;
      const [left, top, right, bottom] = this.box;
      const isDrag = Math.min(right - left, bottom - top) > Math.max(...this.fixed.size) / 50;
      if (isDrag) this.act(["crop", this.box]);
      this.from = null;
    },
    place([left, top, right, bottom]) {
      const [width, height] = this.fixed.size;
      return { inset: [top / height, 1 - right / width, 1 - bottom / height, left / width].map((share) => 100 * share + "%").join(" ") };
    },
  },
};
</script>
