<!-- Downloads, the upload, and the link. -->
<template>
  <section class="card files" aria-label="Keep and share">
    <h2>Keep and share</h2>
    <h3>Download</h3>
    <div class="buttons">
      <button @click="request('picture')">Picture</button>
      <button @click="request('series')">Time series</button>
      <button @click="request('world')">World file</button>
    </div>
    <h3>Continue a world from here or from NetLogo</h3>
    <div class="buttons">
      <button @click="$refs.file.click()">Upload a world</button>
      <input ref="file" type="file" accept=".csv,.txt" hidden @change="send" />
    </div>
    <p class="hint">To give a class this coat, copy the page's address: it holds the settings and the seed.</p>
  </section>
</template>

<script>
module.exports = {
  watch: {
    offer(file) {
      if (!file) return;
      const link = document.createElement("a");
      link.href = URL.createObjectURL(new Blob([file.data]));
      link.download = file.name;
      link.click();
      setTimeout(() => URL.revokeObjectURL(link.href), 60000);
      this.saved();
    },
  },
  methods: {
    async send({ target }) {
      const file = target.files[0];
      if (!file) return;
      const { size } = file;
      const piece = 4 * 2 ** 20;
      if (size === 0 || size > this.limit) this.upload({ offset: 0, size });
      for (let offset = 0; offset < size && size <= this.limit; offset += piece) {
        this.upload({ offset, size }, [await file.slice(offset, offset + piece).arrayBuffer()]);
      }
      target.value = "";
    },
  },
};
</script>
