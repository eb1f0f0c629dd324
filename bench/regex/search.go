// Searches a file in one of several ways: search MODE PATTERN FILE. Prints a count and a sum of what it finds.
package main

import (
	"bytes"
	"fmt"
	"os"
	"regexp"
)

func main() {
	mode, pattern := os.Args[1], regexp.MustCompile(os.Args[2])
	text, err := os.ReadFile(os.Args[3])
	if err != nil {
		panic(err)
	}
	lines := func() [][]byte { return bytes.Split(bytes.TrimSuffix(text, []byte("\n")), []byte("\n")) }
	count, sum := 0, 0
	note := func(offsets []int) {
		count++
		for _, offset := range offsets {
			sum += offset
		}
	}

	switch mode {
	case "matches":
		for _, line := range lines() {
			if pattern.Match(line) {
				count++
			}
		}
	case "find":
		for _, line := range lines() {
			if found := pattern.FindSubmatchIndex(line); found != nil {
				note(found)
			}
		}
	case "find_all":
		for _, found := range pattern.FindAllSubmatchIndex(text, -1) {
			note(found)
		}
	case "replace":
		sum = len(pattern.ReplaceAll(text, []byte("<$1>")))
	default:
		panic("no such mode")
	}
	fmt.Println(count, sum)
}
