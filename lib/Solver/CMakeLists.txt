spa_add_library(Solver)
target_link_libraries(spaSolver PUBLIC spa::IR)
