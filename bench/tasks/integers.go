// Sends a million integers through a channel whose capacity is the argument.
package main

import (
	"fmt"
	"os"
	"strconv"
)

func produce(out chan<- int32) {
	for number := int32(0); number < 1000000; number++ {
		out <- number
	}
	close(out)
}

func main() {
	capacity, _ := strconv.Atoi(os.Args[1])
	numbers := make(chan int32, capacity)
	go produce(numbers)
	var sum int64
	for number := range numbers {
		sum += int64(number)
	}
	fmt.Println(sum)
}
