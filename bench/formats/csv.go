// Reads or writes CSV. The arguments are the work and the input; for writing also how often to repeat the input's rows,
// and the output.
package main

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"strconv"
)

func weigh(row []string) int64 {
	sum := 1
	for _, cell := range row {
		sum += len(cell)
	}
	return int64(sum)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func main() {
	input := csv.NewReader(bufio.NewReaderSize(must(os.Open(os.Args[2])), 1<<16))
	var total int64
	switch os.Args[1] {
	case "stream":
		for {
			row, err := input.Read()
			if err == io.EOF {
				break
			}
			total += weigh(must(row, err))
		}
	case "parse":
		for _, row := range must(input.ReadAll()) {
			total += weigh(row)
		}
	default:
		rows := must(input.ReadAll())
		output := csv.NewWriter(bufio.NewWriterSize(must(os.Create(os.Args[4])), 1<<16))
		for count := must(strconv.Atoi(os.Args[3])); count > 0; count-- {
			for _, row := range rows {
				must(0, output.Write(row))
			}
		}
		output.Flush()
		must(0, output.Error())
	}
	fmt.Println(total)
}
