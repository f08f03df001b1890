# Writes the text of INPUT to NAME.c, as the C string NAME.
file(READ ${INPUT} bytes HEX)
string(REGEX REPLACE "(................................)" "\\1\n" bytes "${bytes}")
string(REGEX REPLACE "([0-9a-f][0-9a-f])" "'\\\\x\\1'," bytes "${bytes}")
file(WRITE ${NAME}.c "const char ${NAME}[] = {\n${bytes}0};\n")
