# Writes wend.1 from the command's own help: cmake -DWEND=path/to/wend -DVERSION=1.2.3 -P manual.cmake
function(append_help title)
    execute_process(COMMAND ${WEND} ${ARGN} --help OUTPUT_VARIABLE help COMMAND_ERROR_IS_FATAL ANY)
    string(REPLACE "-" "\\-" help "${help}")
    file(APPEND wend.1 "${title}\n.nf\n${help}.fi\n")
endfunction()

file(WRITE wend.1 ".TH WEND 1 \"\" \"wend ${VERSION}\"\n.SH NAME\nwend \\- predict where people walk\n")
append_help(".SH SYNOPSIS")
file(APPEND wend.1 ".SH COMMANDS\n")
execute_process(COMMAND ${WEND} --help OUTPUT_VARIABLE overview)
string(REGEX MATCHALL "\n  (grid )?[a-z]+ +[A-Z]" lines "${overview}")
foreach(line ${lines})
    string(REGEX MATCHALL "[a-z]+" words "${line}")
    list(JOIN words " " name)
    append_help(".SS wend ${name}" ${words})
endforeach()
file(APPEND wend.1 ".SH EXIT STATUS\n0 when done, 1 for bad input or a failed run, and 2 for wrong usage.\n"
    ".SH FILES\nThe manual is in share/doc/wend, and a demo town in share/wend/maps, under the prefix of the install.\n")
