<!-- The model in a few words, and things to try. -->
<template>
  <section class="about" aria-label="How it works">
    <h2>How it works</h2>
    <p v-if="shown.rule" class="waiting">This describes NetLogo's rule. The page is following a changed one.</p>
    <p>
      Each square is a patch of skin. A patch with pigment sends out two signals: an <b class="activation">activator</b>, which stays
      close, and an <b class="inhibition">inhibitor</b>, which spreads farther.
    </p>
    <p>
      At each tick, every patch counts the pigmented patches in its inner ellipse, and those in the ring around that. If the first count
      beats the ratio times the second, it makes pigment. If it falls short, it makes none. Help from near and rivalry from afar are
      enough to turn noise into spots, and a stretched ellipse draws the spots out into stripes.
    </p>
    <p>The key under the coat shows which colour is pigment. NetLogo draws it white, and the rest black.</p>
    <h2>Try this</h2>
    <ul>
      <li>Press Go, and move the ratio to either side of its balance.</li>
      <li>Clear the coat, paint one dot, and press Go.</li>
      <li>Choose the cat under Skin, and the leopard in the Safari. Why does its tail get rings?</li>
      <li>Erase a cut across a grown coat, and watch it heal.</li>
      <li>Grow large spots and stop. Then give the same coat much smaller radii and a lower ratio. Can you make a leopard's rosettes?</li>
    </ul>
    <p class="hint">After NetLogo's Fur (Wilensky 2003) and Young (1984). Exercises: Shiflet and Shiflet (2016). Built with Mesa and Solara.</p>
  </section>
</template>
