# A user's project. It fetches the library if it is given a git URL, and else finds it installed.
cmake_minimum_required(VERSION 3.18)
project(user LANGUAGES C CXX)

if(URL)
  include(FetchContent)
  FetchContent_Declare(pivp GIT_REPOSITORY "${URL}" GIT_TAG main)
  FetchContent_MakeAvailable(pivp)
else()
  find_package(pivp ${WANTED} REQUIRED)
endif()

add_executable(lorenz lorenz.c)
target_link_libraries(lorenz PRIVATE pivp::pivp)

add_executable(lorenz-cpp lorenz.cpp)
target_compile_features(lorenz-cpp PRIVATE cxx_std_17)
target_link_libraries(lorenz-cpp PRIVATE pivp::pivp)
