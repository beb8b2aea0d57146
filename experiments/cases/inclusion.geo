// A disc in a square. inclusion.msh comes from
//     gmsh -2 -order 8 inclusion.geo
SetFactory("OpenCASCADE");
Rectangle(1) = {-1, -1, 0, 2, 2};
Disk(2) = {0, 0, 0, 0.5};
BooleanFragments{Surface{1}; Delete;}{Surface{2}; Delete;} // both then share the circle
Physical Surface("inclusion") = {2};
Physical Surface("matrix") = {3};
Physical Curve("top") = Curve In BoundingBox{-2, 0.9, -1, 2, 1.1, 1};
Mesh.MeshSizeMin = 0.4;
Mesh.MeshSizeMax = 0.7;
