#!geo

mesh
4
header
 dimension 2
 nodes 8
 triangles 6
 edges 13
end header

-1 -1
0 -1
0 0
-1 0
0 1
-1 1
1 0
1 1

t 2 0 1
t 0 2 3
t 2 5 3
t 5 2 4
t 7 2 6
t 2 7 4

e 2 0
e 0 1
e 1 2
e 2 3
e 3 0
e 2 5
e 5 3
e 2 4
e 4 5
e 7 2
e 2 6
e 6 7
e 7 4

domain
1
2 1 8
1
2
4
6
8
10
11
12

domain
boundary
2 1 8
1
2
4
6
8
10
11
12
