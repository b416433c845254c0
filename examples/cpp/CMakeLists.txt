cmake_minimum_required(VERSION 3.22)
project(outbreak LANGUAGES CXX)

find_package(fmod 1.0 REQUIRED)
add_executable(outbreak outbreak.cpp)
target_link_libraries(outbreak PRIVATE fmod::fmod)
add_executable(peaks peaks.cpp)
target_link_libraries(peaks PRIVATE fmod::fmod)
