cmake_minimum_required(VERSION 3.16)
project(ifcmesh_examples C)

find_package(ifcmesh 0.1 REQUIRED)

add_executable(engine engine.c)
target_link_libraries(engine PRIVATE ifcmesh::ifcmesh)

add_executable(walls walls.c)
if(TARGET ifcmesh::static)
  target_link_libraries(walls PRIVATE ifcmesh::static)
else()
  target_link_libraries(walls PRIVATE ifcmesh::ifcmesh)
endif()
