// Passes a million strings through four stages, by channels whose capacity is the argument.
package main

import (
	"fmt"
	"os"
	"strconv"
	"strings"
)

func produce(out chan<- string) {
	for number := 0; number < 1000000; number++ {
		out <- "request " + strconv.Itoa(number) + " took " + strconv.Itoa(number%977) + " ms"
	}
	close(out)
}

func transform(lines <-chan string, out chan<- string, change func(string) string) {
	for line := range lines {
		out <- change(line)
	}
	close(out)
}

func main() {
	capacity, _ := strconv.Atoi(os.Args[1])
	raw := make(chan string, capacity)
	loud := make(chan string, capacity)
	marked := make(chan string, capacity)
	go produce(raw)
	go transform(raw, loud, strings.ToUpper)
	go transform(loud, marked, func(line string) string { return line + "!" })
	var bytes int64
	for line := range marked {
		bytes += int64(len(line))
	}
	fmt.Println(bytes)
}
