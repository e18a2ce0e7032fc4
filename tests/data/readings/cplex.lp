\ Two-period production and stock
Minimize
 cost: 12 make1 + 15 make2 + 1.5 stock1 + 19 buy2
Subject To
 bal1: make1 - stock1 = 80
 bal2: stock1 + make2 + buy2 = 170
Bounds
 0 <= make1 <= 125
 make2 <= 100
 stock1 <= 40
End
