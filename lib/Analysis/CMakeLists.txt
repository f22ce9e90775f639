spa_add_library(Analysis)
target_link_libraries(spaAnalysis PUBLIC spa::Pass)

find_package(TBB REQUIRED)
target_link_libraries(spaAnalysis PRIVATE TBB::tbb)
