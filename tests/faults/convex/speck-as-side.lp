Minimize
 obj: - 3 x + b + [ 2 x^2 ] / 2
Subject To
 c0: x + y + b >= 5.5e-17
Bounds
 -100 <= x <= 100
Binaries
 b
End
