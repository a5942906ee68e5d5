#!geo

mesh
4
header
 dimension 2
 nodes 4
 edges 4
end header

0 0
1 0
1 1
0 1

e 0 1
e 1 2
e 2 3
e 3 0

domain
1
2 1 1
3

domain
2
2 1 1
1

domain
3
2 1 1
0

domain
4
2 1 1
2
