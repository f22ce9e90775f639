spa_add_library(Pass)
target_link_libraries(spaPass PUBLIC spa::IR)
target_link_libraries(spaPass PRIVATE ${CMAKE_DL_LIBS})
