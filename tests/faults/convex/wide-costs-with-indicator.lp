Minimize
 obj: b + 1e9 s - 1e-6 y
Subject To
 c0: y + w - s <= 1000000
 c1: b = 0 -> w + s - v >= 0.5
 c2: v - u + w >= 0
Bounds
 w free
 w >= 0
 v free
 u free
Binaries
 b
End
