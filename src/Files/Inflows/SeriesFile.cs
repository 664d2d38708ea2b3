using System.Collections;
using System.Runtime.InteropServices;

namespace SfPlus.Files;

/// <summary>
/// The user's own series. The file is read twice, to survey it and then to check and unpack it into a temporary file,
/// so its rows can come in any order, and memory grows only with the number of series.
/// </summary>
internal sealed class SeriesFile : ISeriesStore, IDisposable
{
    private readonly FileStream source;
    private readonly ReservoirSystem system;
    private readonly Problems problems;
    private readonly long[] numbers;
    private FileStream? unpacked;

    private SeriesFile(string path, FileStream source, ReservoirSystem system, int? months, List<string> warnings)
    {
        (this.source, this.system, problems) = (source, system, new Problems(path, warnings));
        Path = path;
        var style = new NumberStyle();
        HashSet<long> seen = [];
        (int longest, long rows, char? separator) = (0, 0, null);
        foreach (Line line in Lines())
        {
            seen.Add(line.Series);
            (longest, rows, separator) = (Math.Max(longest, line.Step), rows + 1, line.Sheet.Separator);
            foreach (int column in line.Columns)
            {
                style.Observe(line.Row[column], line.Sheet, line.Row.Number, line.Header[column].Text);
            }
        }

        if (rows == 0 && !problems.Any)
        {
            problems.Add(
                0,
                "there are no series. Give a header of series, step and the plants' ids, and under it a row for each month of each series."
            );
        }
        else if (months > longest && rows > 0)
        {
            problems.Add(
                0,
                $"the series have {longest} months, but --months is {months}. Leave --months out, or give longer series."
            );
        }

        problems.ThrowIfAny();
        (numbers, Months) = ([.. seen.Order()], months ?? longest);
        if (numbers.LongLength * Months > Math.Min(int.MaxValue, 2 * rows + 100_000))
        {
            throw new InputException(
                $"{path}: {numbers.Length} series of {Months} months need {numbers.LongLength * Months} rows, and there are {rows}. Check the columns series and step."
            );
        }

        DecimalMark = style.Decide(system.RecordFormat.DecimalMark, separator, problems);
    }

    public string Path { get; }

    public int Months { get; }

    public long Count => numbers.Length;

    private char DecimalMark { get; }

    /// <summary>Reads the file. Each series has as many months as the longest, unless fewer are asked for.</summary>
    public static SeriesFile Open(string path, ReservoirSystem system, int? months, List<string> warnings)
    {
        FileStream source = InputFile.Open(path, "series file");
        SeriesFile? file = null;
        try
        {
            file = source.CanSeek
                ? new SeriesFile(path, source, system, months, warnings)
                : throw new InputException(
                    $"{path}: a series file is read twice, so it cannot be a pipe. Save it to a file first."
                );
            file.Unpack();
            return file;
        }
        catch
        {
            ((IDisposable?)file ?? source).Dispose();
            throw;
        }
    }

    public long Number(long index) => numbers[index];

    public void Read(long index, Span<double> naturalM3s)
    {
        unpacked!.Position = index * naturalM3s.Length * sizeof(double);
        unpacked.ReadExactly(MemoryMarshal.AsBytes(naturalM3s));
    }

    public void Dispose()
    {
        source.Dispose();
        unpacked?.Dispose();
    }

    private void Unpack()
    {
        string temporary = System.IO.Path.GetTempFileName();
        unpacked = new FileStream(temporary, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, 1 << 16);

        // The open file lives on without its name, so nothing is left behind even after kill -9.
        File.Delete(temporary);
        var filled = new BitArray(numbers.Length * Months);
        double[] flows = new double[system.Plants.Count];
        foreach (Line line in Lines().Where(line => line.Step <= Months))
        {
            int slot = Array.BinarySearch(numbers, line.Series) * Months + line.Step - 1;
            if (filled[slot])
            {
                problems.Add(
                    0,
                    $"step {line.Step} of series {line.Series} is repeated. Keep one row for each.",
                    line.Sheet.Place(line.Row.Number)
                );
            }

            for (int u = 0; u < flows.Length; u++)
            {
                Cell cell = line.Row[line.Columns[u]];
                flows[u] = NumberStyle.Parse(cell, DecimalMark);
                if (!(Math.Abs(flows[u]) < Limits.Magnitude) || (flows[u] < 0 && NumberStyle.LooksLikeCode(flows[u])))
                {
                    problems.Add(
                        0,
                        NumberStyle.Complaint(cell, flows[u], DecimalMark),
                        line.Sheet.Place(line.Row.Number, line.Header[line.Columns[u]].Text)
                    );
                }
            }

            filled[slot] = true;
            long position = (long)slot * flows.Length * sizeof(double);
            if (unpacked.Position != position)
            {
                unpacked.Position = position;
            }

            unpacked.Write(MemoryMarshal.AsBytes(flows.AsSpan()));
        }

        foreach (
            int slot in Enumerable
                .Range(0, filled.Length)
                .Where(slot => !filled[slot] && (slot % Months == 0 || filled[slot - 1]))
        )
        {
            problems.Add(
                0,
                $"series {numbers[slot / Months]} has no step {slot % Months + 1}. Give every series the steps 1 to {Months}."
            );
        }

        problems.ThrowIfAny();
    }

    private IEnumerable<Line> Lines()
    {
        var plants = new PlantColumns(system);
        foreach (Sheet sheet in SheetReader.Read(Path, source))
        {
            (Row header, int series, int step, int[]? columns) = (default, -1, -1, null);
            foreach (Row row in sheet.Rows)
            {
                if (columns is null)
                {
                    (header, series, step) = (row, row.Find(["series", "serie"]), row.Find(["step", "passo"]));
                    columns = series >= 0 && step >= 0 ? Locate(plants, sheet, header) : null;
                }
                else if (sheet.Overflows(row, header))
                {
                    problems.Add(0, Sheet.OverflowRemedy(row, header), sheet.Place(row.Number));
                }
                else if (
                    NumberStyle.Whole(row[series]) is long number
                    && NumberStyle.Whole(row[step]) is long month and >= 1 and <= Limits.HorizonMonths
                )
                {
                    yield return new Line(sheet, header, columns, row, number, (int)month);
                }
                else
                {
                    problems.Add(
                        0,
                        $"the series is {Names.Quote(row[series].Text)} and the step {Names.Quote(row[step].Text)}. Give whole numbers, with steps from 1 to {Limits.HorizonMonths}.",
                        sheet.Place(row.Number)
                    );
                }
            }
        }
    }

    private int[] Locate(PlantColumns plants, Sheet sheet, Row header)
    {
        int[] columns = plants.Locate(sheet, header, "m3/s", problems);
        foreach (int plant in Enumerable.Range(0, columns.Length).Where(u => columns[u] < 0))
        {
            problems.Add(0, plants.Missing(plant, header.Cells.Select(cell => cell.Text)), sheet.Place(header.Number));
        }

        problems.ThrowIfAny();
        return columns;
    }

    private readonly record struct Line(Sheet Sheet, Row Header, int[] Columns, Row Row, long Series, int Step);
}
