spa_add_library(Support)
target_link_libraries(spaSupport PUBLIC nlohmann_json::nlohmann_json)
