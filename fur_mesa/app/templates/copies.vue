<!-- The copies of runs in the browser's storage. Given `copy`, it keeps this page's and offers the last one back. Otherwise it lists them. -->
<template>
  <div v-if="!copy && listed.length" class="group copies">
    <h2>Runs kept in this browser</h2>
    <button v-for="kept in listed" :key="kept.key" @click="$emit('open', kept.recipe)">
      <img :src="kept.image" alt="" /> <span class="link">{{ kept.name }}</span> <span class="hint">{{ when(kept) }}</span>
    </button>
  </div>
  <div v-else-if="offered" class="message offer" role="status">
    <img :src="offered.image" alt="" />
    <p>Your last run is kept: {{ offered.name }}.</p>
    <button class="plain" @click="accept">Bring it back</button>
    <button class="link" @click="offered = null">Not now</button>
  </div>
  <div v-else-if="failures === 1" class="message" role="status">
    <p>This browser can't keep a copy of your run. To keep it, save the picture under Share.</p>
    <button class="link" @click="failures++">Close</button>
  </div>
</template>

<script>
module.exports = {
  props: ["copy", "edits", "moment", "running", "pause", "alone"],
  data() {
    return { listed: [], offered: null, failures: 0 };
  },
  watch: {
    // During Go it asks seldom, so that no frames are lost: after a deed, once in fifty frames.
    edits() {
      this.askWithin(this.running ? Math.min(Math.max(50 * this.pause, 1000), 5000) : 50);
    },
    moment() {
      if (this.edits) this.askWithin(this.running ? 5000 : 50);
    },
    copy: "keep",
  },
  created() {
    // Each opening of the page has a key of its own, so that no tab overwrites another's copy.
    this.key = `fur-mesa run ${Date.now()} ${Math.random()}`;
    this.listed = this.stored();
    if (!this.copy) return;
    // A link wins, unless it is only the address that a kept run had.
    const query = this.alone ? location.search.slice(1) : "";
    const isReload = performance.getEntriesByType("navigation")[0]?.type === "reload";
    const own = this.listed.find((kept) => kept.key === this.ofThisTab());
    const fits = (kept) => !query || kept.query === query;
    this.offered = own && (isReload || fits(own)) ? own : this.listed.find(fits);
  },
  destroyed() {
    clearTimeout(this.timer);
  },
  methods: {
    askWithin(wait) {
      wait = Math.max(wait, (this.asked || 0) + 300 - Date.now()); // a drag is many edits
      if (this.due <= Date.now() + wait) return;
      clearTimeout(this.timer);
      this.due = Date.now() + wait;
      this.timer = setTimeout(() => {
        [this.due, this.asked] = [undefined, Date.now()];
        this.$emit("ask");
      }, wait);
    },
    stored() {
      const read = (key) => {
        try {
          return { ...JSON.parse(localStorage.getItem(key)), key };
        } catch {
          return {};
        }
      };
      try {
        const copies = Object.keys(localStorage).filter((key) => key.startsWith("fur-mesa run ")).map(read);
        return copies.filter((kept) => kept.recipe).sort((a, b) => b.time - a.time);
      } catch {
        return [];
      }
    },
    // The oldest copies give way, past twelve or when the storage is full.
    keep() {
      const others = this.stored().filter((kept) => kept.key !== this.key);
      for (;;) {
        while (others.length > 11) localStorage.removeItem(others.pop().key);
        try {
          localStorage.setItem(this.key, JSON.stringify({ ...this.copy, time: Date.now() }));
          sessionStorage.setItem("fur-mesa run", this.key);
          return;
        } catch (error) {
          if (error.name !== "QuotaExceededError" || !others.length) break;
          localStorage.removeItem(others.pop().key);
        }
      }
      this.failures = this.failures || 1;
    },
    ofThisTab() {
      try {
        return sessionStorage.getItem("fur-mesa run");
      } catch {
        return null;
      }
    },
    accept() {
      this.$emit("open", this.offered.recipe);
      this.offered = null;
    },
    when(kept) {
      return new Date(kept.time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
    },
  },
};
</script>
