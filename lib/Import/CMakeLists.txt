spa_add_library(Import)
target_link_libraries(spaImport PUBLIC spa::Pass)
