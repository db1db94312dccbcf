Minimize
 obj: - 3 x + b + [ 2 x^2 ] / 2
Subject To
 c0: x + y + b >= 1e-10
Bounds
 x free
Binaries
 b
End
