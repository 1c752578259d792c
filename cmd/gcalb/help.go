package main

import (
	"fmt"
	"strings"

	"github.com/mitchellh/go-wordwrap"
	"github.com/spf13/cobra"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/report"
)

// fitHelp wraps the descriptions and the flags of a command, and of those under it, to the page.
func fitHelp(command *cobra.Command) {
	command.Long = reflow(command.Long)
	if !command.HasParent() { // the others inherit the template
		wrapped := fmt.Sprint(".FlagUsagesWrapped ", report.PageWidth)
		command.SetUsageTemplate(strings.ReplaceAll(command.UsageTemplate(), ".FlagUsages", wrapped))
	}
	for _, child := range command.Commands() {
		fitHelp(child)
	}
}

// reflow fills each paragraph anew, but for those with indented lines.
func reflow(text string) string {
	paragraphs := strings.Split(text, "\n\n")
	for i, paragraph := range paragraphs {
		if lines := "\n" + paragraph; !strings.Contains(lines, "\n ") && !strings.Contains(lines, "\n\t") {
			paragraphs[i] = wordwrap.WrapString(strings.Join(strings.Fields(paragraph), " "), report.PageWidth)
		}
	}
	return strings.Join(paragraphs, "\n\n")
}
