// Does with Go's regexp what regex_answers.ul does. It prints "unknown" for syntax that this Go may be too old for.
package main

import (
	"bufio"
	"encoding/hex"
	"fmt"
	"os"
	"regexp"
	"regexp/syntax"
	"strings"
)

var out = bufio.NewWriter(os.Stdout)

func lacks(pattern string) bool {
	_, err := regexp.Compile(pattern)
	return err != nil
}

func isTooNew(err error) bool {
	part := err.(*syntax.Error).Expr
	return part == "(?<" && lacks("(?<a>)") || strings.HasPrefix(strings.ToLower(part), `\p`) && lacks(`\p{letter}`)
}

func printSpans(label string, offsets []int) {
	fmt.Fprint(out, label)
	for _, offset := range offsets {
		fmt.Fprint(out, " ", offset)
	}
}

func answer(fields []string) {
	compiled, err := regexp.Compile(fields[0])
	if err != nil {
		if isTooNew(err) {
			fmt.Fprint(out, "unknown")
		} else {
			fmt.Fprint(out, "refused")
		}
		return
	}
	fmt.Fprint(out, "groups")
	for _, name := range compiled.SubexpNames()[1:] {
		fmt.Fprintf(out, " <%s>", name)
	}
	for _, text := range fields[2:] {
		fmt.Fprint(out, "; ", compiled.MatchString(text))
		if found := compiled.FindStringSubmatchIndex(text); found != nil {
			printSpans(" first", found)
		}
		for _, found := range compiled.FindAllStringSubmatchIndex(text, -1) {
			printSpans(" match", found)
		}
		fmt.Fprintf(out, " replaced %x", compiled.ReplaceAllString(text, fields[1]))
		for _, piece := range compiled.Split(text, -1) {
			fmt.Fprintf(out, " piece %x", piece)
		}
		fmt.Fprintf(out, " escaped %x", regexp.QuoteMeta(text))
	}
}

func main() {
	defer out.Flush()
	lines := bufio.NewScanner(os.Stdin)
	lines.Buffer(nil, 1<<26)
	for lines.Scan() {
		fields := strings.Split(lines.Text(), ",")
		for i, field := range fields {
			bytes, _ := hex.DecodeString(field)
			fields[i] = string(bytes)
		}
		answer(fields)
		fmt.Fprintln(out)
	}
}
