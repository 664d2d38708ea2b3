using System.Collections;
using System.Runtime.InteropServices;

namespace SfPlus.Files;

/// <summary>
/// The user's own series. The file is read twice: to survey it, and then to check it and unpack it into a temporary
/// file. So its rows can come in any order, and memory grows only with the number of series. The temporary file has a
/// slot for each month of each series, which holds every plant's flow as a double.
/// </summary>
internal sealed class SeriesFile : ISeriesStore, IDisposable
{
    private const int BufferBytes = 64 << 10;

    private readonly SeriesSurvey survey;
    private readonly FileStream unpacked = CreateTemporaryFile();

    private SeriesFile(string path, SeriesSurvey survey)
    {
        Path = path;
        this.survey = survey;
    }

    public string Path { get; }

    public int Months => survey.Months;

    public long Count => survey.Numbers.Length;

    /// <summary>Reads the file. Each series has as many months as the longest, unless fewer are asked for.</summary>
    public static SeriesFile Open(
        string path,
        ReservoirSystem system,
        int? months,
        List<string> warnings,
        char? decimalMark = null
    )
    {
        using FileStream source = InputFile.Open(path, "series file");
        if (!source.CanSeek)
        {
            throw new InputException(
                $"{path}: a series file is read twice, so it cannot be a pipe. Save it to a file first."
            );
        }

        var problems = new Problems(path, warnings);
        var rows = new SeriesRows(path, source, system, problems);
        var file = new SeriesFile(path, SeriesSurvey.Of(rows, months, decimalMark, problems));
        try
        {
            file.Unpack(rows, problems);
            return file;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public long Number(long index) => survey.Numbers[index];

    public void Read(long index, Span<double> naturalM3s)
    {
        unpacked.Position = index * naturalM3s.Length * sizeof(double);
        unpacked.ReadExactly(MemoryMarshal.AsBytes(naturalM3s));
    }

    public void Dispose() => unpacked.Dispose();

    private static FileStream CreateTemporaryFile()
    {
        string path = System.IO.Path.GetTempFileName();
        var stream = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, BufferBytes);

        // The open file lives on without its name, so nothing is left behind even after kill -9.
        File.Delete(path);
        return stream;
    }

    private void Unpack(SeriesRows rows, Problems problems)
    {
        var isFilled = new BitArray(survey.Numbers.Length * Months);
        double[] flows = new double[rows.PlantCount];
        foreach (SeriesRow row in rows.Read().Where(row => row.Step <= Months))
        {
            int slot = Array.BinarySearch(survey.Numbers, row.Series) * Months + row.Step - 1;
            if (isFilled[slot])
            {
                problems.Add(
                    row.Sheet.At(row.Row.Number),
                    $"step {row.Step} of series {row.Series} is repeated. Keep one row for each."
                );
            }

            ParseFlows(row, flows, problems);
            Write(slot, flows);
            isFilled[slot] = true;
        }

        ReportGaps(isFilled, problems);
        problems.ThrowIfAny();
    }

    private void ParseFlows(SeriesRow row, Span<double> flows, Problems problems)
    {
        for (int plant = 0; plant < flows.Length; plant++)
        {
            Cell cell = row.Flow(plant);
            double flow = NumberText.Parse(cell, survey.DecimalMark);

            // Among millions of flows some are 999.9 by chance, so only a negative one is taken for a code.
            bool isCode = flow < 0 && FlowValues.LooksLikeCode(flow);
            if (isCode || !FlowValues.IsUsable(flow))
            {
                Place place = row.Sheet.At(row.Row.Number, row.ColumnName(plant));
                problems.Add(place, FlowValues.DescribeFault(cell, flow, survey.DecimalMark));
            }

            flows[plant] = flow;
        }
    }

    private void Write(int slot, ReadOnlySpan<double> flows)
    {
        // Setting the position flushes the buffer, so rows that come in order leave it alone.
        long position = (long)slot * flows.Length * sizeof(double);
        if (unpacked.Position != position)
        {
            unpacked.Position = position;
        }

        unpacked.Write(MemoryMarshal.AsBytes(flows));
    }

    /// <summary>Reports the first step of each run of missing ones.</summary>
    private void ReportGaps(BitArray isFilled, Problems problems)
    {
        for (int slot = 0; slot < isFilled.Length; slot++)
        {
            int step = slot % Months + 1;
            bool startsGap = !isFilled[slot] && (step == 1 || isFilled[slot - 1]);
            if (startsGap)
            {
                long series = survey.Numbers[slot / Months];
                problems.Add(
                    Place.Whole,
                    $"series {series} has no step {step}. Give every series the steps 1 to {Months}."
                );
            }
        }
    }
}
