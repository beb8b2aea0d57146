// A quadrilateral and a curved triangle, with names: what ci/fuzz.sh starts from.
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {0, 1, 0}; Point(4) = {-1, 1, 0}; Point(5) = {-1, 0, 0};
Line(1) = {1, 2}; Circle(2) = {2, 1, 3}; Line(3) = {3, 1}; Line(4) = {3, 4}; Line(5) = {4, 5}; Line(6) = {5, 1};
Curve Loop(1) = {1, 2, 3}; Curve Loop(2) = {3, -6, -5, -4};
Plane Surface(1) = {1}; Plane Surface(2) = {2};
Transfinite Curve{1:6} = 2; Transfinite Surface{1, 2}; Recombine Surface{2};
Physical Surface("fan") = {1}; Physical Surface(9) = {1, 2}; Physical Curve("round side") = {2, 4};
