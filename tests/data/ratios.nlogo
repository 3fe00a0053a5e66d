; Widgets and an experiment only.
@#$#@#$#@
GRAPHICS-WINDOW
0
0
100
100
-1
-1
5.0
1
10
1
1
1
0
1
1
1
-10
10
-7
7
1
1
1
ticks
30.0

SLIDER
0
0
100
30
inner-radius-x
inner-radius-x
0
100
1
1
1
NIL
HORIZONTAL

SLIDER
0
0
100
30
inner-radius-y
inner-radius-y
0
100
2
1
1
NIL
HORIZONTAL

SLIDER
0
0
100
30
outer-radius-x
outer-radius-x
0
100
3
1
1
NIL
HORIZONTAL

SLIDER
0
0
100
30
outer-radius-y
outer-radius-y
0
100
3
1
1
NIL
HORIZONTAL

SLIDER
0
0
100
30
initial-density
initial-density
0
100
50
1
1
NIL
HORIZONTAL

SLIDER
0
0
100
30
ratio
ratio
0
100
0.3
1
1
NIL
HORIZONTAL

@#$#@#$#@
@#$#@#$#@
@#$#@#$#@
NetLogo 6.4.0
@#$#@#$#@
@#$#@#$#@
@#$#@#$#@
<experiments>
  <experiment name="ratios" repetitions="1" runMetricsEveryStep="true">
    <setup>setup</setup>
    <go>go</go>
    <timeLimit steps="3"/>
    <metric>count patches with [pcolor = white]</metric>
    <steppedValueSet variable="ratio" first="0.2" step="0.1" last="0.4"/>
    <enumeratedValueSet variable="random-seed"><value value="1"/><value value="2"/></enumeratedValueSet>
  </experiment>
</experiments>
@#$#@#$#@
