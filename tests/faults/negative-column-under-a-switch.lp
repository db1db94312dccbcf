Maximize
 obj: - 50 x0 - 0.6 y1 + 0 y2 + 2000 y3 + 30 y4 - 170
Subject To
 r0: - 3 x0 + 0.01 y1 <= 0
 r1: - 6 x0 + 0.01 y1 <= 0
 r2: + 0.01 y1 = 2
 r3: - 10 x0 + 100 y3 <= 0
 r4: - 2 x0 >= -4
 r5: + 5 x0 >= -2
Bounds
 -inf <= y2 <= 0.02
 -inf <= y3 <= -0.02
 0 <= y4 <= 6
Binaries
 x0
End
