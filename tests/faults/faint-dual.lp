Minimize
 obj: - 0.03 x0 + 0.1 x2 + 0.0005 y3
Subject To
 r1: + 1000000 x0 + 20000 y3 >= -6000000000
 R4_r1: + 1000000 x0 + 20000 y3 <= -4000000000
 r2: - 200000 x0 + 300000 x2 + 3000 y3 >= -700000000
Bounds
 y3 free
Binaries
 x0 x2
End
