#!geo

mesh
4
header
 dimension 2
 nodes 4
 triangles 2
 edges 5
end header

0 0
1 0
1 1
0 1

t 2 0 1
t 0 2 3

e 2 0
e 0 1
e 1 2
e 2 3
e 3 0

domain
1
2 1 1
4

domain
2
2 1 1
2

domain
3
2 1 1
1

domain
4
2 1 1
3

domain
boundary
2 1 4
1
2
3
4
