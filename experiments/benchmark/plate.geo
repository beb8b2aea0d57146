// A plate with a hole, in about 10,000 leaves:
//     gmsh -2 -order 2 plate.geo -o plate.msh
// With -setnumber triangles 1 they come from triangles.
DefineConstant[triangles = 0];
SetFactory("OpenCASCADE");
Rectangle(1) = {-1, -1, 0, 2, 2};
Disk(2) = {0.3, 0.2, 0, 0.25};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
Mesh.MeshSizeMin = triangles ? 0.052 : 0.0211;
Mesh.MeshSizeMax = Mesh.MeshSizeMin;
Mesh.RecombineAll = !triangles;
