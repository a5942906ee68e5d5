#!geo

mesh
4
header
 dimension 2
 nodes 9
 triangles 8
 edges 16
end header

0.5 0.5
1 0
1 0.5
1 1
0 0
0.5 0
0 1
0 0.5
0.5 1

t 0 1 2
t 3 0 2
t 0 4 5
t 1 0 5
t 0 6 7
t 4 0 7
t 0 3 8
t 6 0 8

e 0 1
e 1 2
e 2 0
e 3 0
e 2 3
e 0 4
e 4 5
e 5 0
e 5 1
e 0 6
e 6 7
e 7 0
e 7 4
e 3 8
e 8 0
e 8 6

domain
1
2 1 2
10
12

domain
2
2 1 2
1
4

domain
3
2 1 2
6
8

domain
4
2 1 2
13
15

domain
boundary
2 1 8
1
4
6
8
10
12
13
15
