\ benders: range R2_r0 "r0"
Minimize
 obj: + 11 x0 + 0 x1 + 9 x2 + 2 y3 + 0 y4 + 5 y5 - 3 y6 + 17
Subject To
 r0: - x0 - 3 x1 - 3 y4 - y5 >= -11
 R2_r0: - x0 - 3 x1 - 3 y4 - y5 <= -10
 r1: - 3 y4 - 3 y5 = 0
 r2: - 100 x2 + y3 <= 0
 r3: + 10 x2 - y4 >= 0
 r4: + 2 y6 <= 16
 r5: + 4 x1 - 5 y6 >= -25
Bounds
 x1 >= -1
 y4 free
 -3 <= y5 <= 2
Binaries
 x0 x2
Generals
 x1
End
