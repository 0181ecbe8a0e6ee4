package main

import (
	"regexp"
	"slices"
	"strings"
)

var (
	subcommandLine = regexp.MustCompile(`(?m)^  (\S+) `)
	flagLine       = regexp.MustCompile(`(?m)^ {2,6}(?:(-\w), )?(--[\w-]+)( \S+)?(?:  |$)`)
)

// commandsAndFlags lists every command and flag that the help shows, one a line. A flag
// that takes a value ends in VALUE. The function econb runs the command and returns what it prints.
func commandsAndFlags(econb func(args ...string) (string, error), command ...string) ([]string, error) {
	help, err := econb(slices.Concat(command, []string{"--help"})...)
	if err != nil {
		return nil, err
	}
	call := strings.Join(slices.Concat([]string{"econb"}, command), " ")
	lines := []string{call}
	for _, match := range flagLine.FindAllStringSubmatch(section(help, "Flags:")+"\n"+section(help, "Global Flags:"), -1) {
		short, long, value := match[1], match[2], ""
		if match[3] != "" {
			value = " VALUE"
		}
		lines = append(lines, call+" "+long+value)
		if short != "" {
			lines = append(lines, call+" "+short+value)
		}
	}
	for _, match := range subcommandLine.FindAllStringSubmatch(section(help, "Available Commands:"), -1) {
		below, err := commandsAndFlags(econb, slices.Concat(command, match[1:])...)
		if err != nil {
			return nil, err
		}
		lines = append(lines, below...)
	}
	return lines, nil
}

// section returns the lines of a help text between a heading and the next empty line.
func section(help, heading string) string {
	_, rest, _ := strings.Cut(help, "\n"+heading+"\n")
	lines, _, _ := strings.Cut(rest, "\n\n")
	return lines
}
