<!-- The link, the downloads and the upload. -->
<template>
  <section class="share" aria-label="Share">
    <div v-if="shown.query" class="group">
      <h3>Give someone this coat</h3>
      <div class="abreast">
        <input ref="link" :value="link" readonly aria-label="link" @focus="$event.target.select()" />
        <button class="plain" @click="copy">{{ copied === link ? "Copied" : "Copy link" }}</button>
      </div>
      <p v-if="!shown.exact" class="hint origin">
        This link starts again from your last Setup. It can't repeat a Restart, an opened world, painting or a change on the way. To keep this very coat, download its world file.
      </p>
      <p v-else-if="shown.running" class="hint origin">This link grows the same run from its start. Press Stop, and it will open at that tick.</p>
      <p v-else class="hint origin">This link opens on the coat that you see now.</p>
    </div>
    <div class="group">
      <h3>Download</h3>
      <div class="abreast">
        <button class="plain" @click="act(['download', 'picture'])">Picture</button>
        <button class="plain" @click="act(['download', 'series'])">Time series</button>
        <button class="plain" @click="act(['download', 'world'])">World file</button>
      </div>
      <p class="hint">The time series is a table with a row for each tick. A world file holds the whole run, and NetLogo opens it too.</p>
    </div>
    <div class="group">
      <h3>Carry on from a file</h3>
      <div class="abreast"><button class="plain" @click="choose">Open a file</button></div>
      <p class="hint">Choose a world file, a picture downloaded here, or NetLogo's Fur model. You can also drop it on the page.</p>
    </div>
  </section>
</template>

<script>
module.exports = {
  data() {
    return { copied: null };
  },
  computed: {
    link() {
      return `${location.origin}${location.pathname}?${this.shown.query}`;
    },
  },
  methods: {
    // The newer clipboard interface needs https, which a classroom's server seldom has.
    copy() {
      this.$refs.link.select();
      if (document.execCommand("copy")) this.copied = this.link;
    },
    choose() {
      this.$el.dispatchEvent(new Event("choose-file", { bubbles: true }));
    },
  },
};
</script>
