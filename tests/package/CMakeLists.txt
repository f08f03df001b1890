# A user's project. ci/package gives it the README's example, and a git URL if it is to fetch wend.
cmake_minimum_required(VERSION 3.20)
project(example C)

if(WEND_URL)
    include(FetchContent)
    FetchContent_Declare(wend GIT_REPOSITORY ${WEND_URL} GIT_TAG main)
    FetchContent_MakeAvailable(wend)
else()
    find_package(wend 0.1 REQUIRED)
endif()
add_executable(example ${EXAMPLE})
target_link_libraries(example PRIVATE wend::wend)
