spa_add_library(Driver)
target_link_libraries(spaDriver PUBLIC spa::Lift spa::Import spa::Export)
