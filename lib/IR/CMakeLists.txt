spa_add_library(IR)
target_link_libraries(spaIR PUBLIC spa::Support)
