Minimize
 obj: b + 0.0005 y + [ 2 x^2 - 4 x * y + 1.999999998 y^2 ] / 2
Subject To
 c0: x + b >= 0
Bounds
 x <= 1e6
 y <= 1e6
Binaries
 b
End
