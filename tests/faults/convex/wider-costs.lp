Minimize
 obj: b + 1e12 s - 1e-3 y + [ 2 w^2 ] / 2
Subject To
 c0: y - u + w <= 0.5
 c1: u + s + w - v <= 1000000
 c2: w + s + b >= 0.5
 c3: v + w <= 0.5
Bounds
Binaries
 b
End
