# A user's project. It fetches the library if it is given a git URL, and else finds it installed.
# Only its subdirectories have C++ and Fortran, and with C_ONLY there is neither.
cmake_minimum_required(VERSION 3.18)
project(user LANGUAGES C)

if(URL)
  include(FetchContent)
  FetchContent_Declare(pivp GIT_REPOSITORY "${URL}" GIT_TAG main)
  FetchContent_MakeAvailable(pivp)
else()
  find_package(pivp ${WANTED} REQUIRED)
endif()

add_executable(lorenz lorenz.c)
target_link_libraries(lorenz PRIVATE pivp::pivp)

add_executable(own-gmp own_gmp.c)
target_link_libraries(own-gmp PRIVATE pivp::static mpfr gmp)

if(NOT C_ONLY)
  add_subdirectory(cpp)
  add_subdirectory(fortran)
endif()
