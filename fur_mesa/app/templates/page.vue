<!-- The page's frame: the title, the tabs, and the files that are chosen or dropped anywhere in it. -->
<template>
  <div
    class="fur"
    :class="{ served: fixed.served, dropping }"
    @choose-file="$refs.file.click()"
    @dragover="hover"
    @dragleave="dropping = false"
    @drop="drop"
  >
    <main>
      <header>
        <h1>Fur</h1>
        <p>How animals get their spots and stripes</p>
        <button class="help" title="How it works" aria-label="How it works" :aria-pressed="String(tab === 'about')" @click="act(['open', tab === 'about' ? 'sliders' : 'about'])">?</button>
      </header>
      <jupyter-widget :widget="children[0]" />
      <div class="panel">
        <nav role="tablist">
          <button v-for="name in tabs" :key="name" role="tab" :aria-selected="String(tab === name.toLowerCase())" @click="act(['open', name.toLowerCase()])">{{ name }}</button>
        </nav>
        <div class="pane" role="tabpanel"><jupyter-widget :widget="children[1]" :key="children[1]" /></div>
      </div>
    </main>
    <input ref="file" type="file" hidden @change="chosen" />
  </div>
</template>

<script>
module.exports = {
  data() {
    return { dropping: false, tabs: ["Sliders", "Safari", "Photo", "Measures", "World", "Share"] };
  },
  computed: {
    tab() {
      return this.shown.tab;
    },
  },
  beforeCreate() {
    // For the panes' boxes: like :value, but a new frame doesn't wipe what is being typed.
    this.$options._base.directive("typed", {
      bind(box, { value }) {
        box.value = value;
        box.addEventListener("input", () => (box.typing = true));
        for (const done of ["change", "blur"]) box.addEventListener(done, () => (box.typing = false));
      },
      update(box, { value }) {
        if (!box.typing) box.value = value;
      },
    });
  },
  methods: {
    hover(event) {
      this.dropping = event.dataTransfer.types.includes("Files");
      if (this.dropping) event.preventDefault();
    },
    drop(event) {
      this.dropping = false;
      if (!event.dataTransfer.files.length) return;
      event.preventDefault();
      this.upload(event.dataTransfer.files[0]);
    },
    async chosen({ target }) {
      if (target.files.length) await this.upload(target.files[0]);
      target.value = "";
    },
    async upload(file) {
      const { size } = file;
      const piece = 4 * 2 ** 20;
      if (size === 0 || size > this.fixed.limit) return this.act(["upload", 0, size]);
      for (let offset = 0; offset < size; offset += piece) {
        this.act(["upload", offset, size], [await file.slice(offset, offset + piece).arrayBuffer()]);
      }
    },
  },
};
</script>
