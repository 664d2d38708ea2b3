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

    private readonly ReservoirSystem system;
    private readonly SeriesSurvey survey;
    private readonly FileStream unpacked = CreateTemporaryFile();

    private SeriesFile(string path, ReservoirSystem system, SeriesSurvey survey)
    {
        Path = path;
        this.system = system;
        this.survey = survey;
    }

    public string Path { get; }

    public int Months => survey.Months;

    /// <summary>The calendar month of step 1, from 1.</summary>
    public int StartMonth => survey.StartMonth;

    /// <summary>Whether the first release misread this file.</summary>
    public bool IsCorrected { get; private set; }

    public long Count => survey.Numbers.Length;

    /// <summary>Reads the file. Each series has as many months as the longest, unless fewer are asked for.</summary>
    public static SeriesFile Open(string path, ReservoirSystem system, SeriesRequest request, List<string> warnings)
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
        var file = new SeriesFile(path, system, new SeriesSurvey(rows, request, system.StartMonth, problems));
        try
        {
            double[] meansM3s = file.Unpack(rows, problems);
            KindWarnings.CheckNatural(meansM3s, system, problems);
            file.IsCorrected = problems.HasCorrections;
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
        for (int row = 0; row < naturalM3s.Length; row += system.Plants.Count)
        {
            FillSites(naturalM3s.Slice(row, system.Plants.Count));
        }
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

    private void FillSites(Span<double> naturalM3s)
    {
        foreach (int site in survey.WithoutFlows)
        {
            system.PassThrough(site, naturalM3s);
        }
    }

    /// <summary>Returns each plant's mean flow.</summary>
    private double[] Unpack(SeriesRows rows, Problems problems)
    {
        int plants = rows.Plants.Count;
        int slots = survey.Numbers.Length * Months;
        BitArray[] isFilled =
        [
            .. Enumerable.Range(0, plants).Select(plant => new BitArray(slots, survey.WithoutFlows.Contains(plant))),
        ];
        var slot = new SlotWriter(unpacked, plants);
        double[] meansM3s = new double[plants];
        foreach (SeriesValue value in rows.Read().Where(value => survey.StepOf(value) <= Months))
        {
            int step = survey.StepOf(value);
            int index = Array.BinarySearch(survey.Numbers, value.Series) * Months + step - 1;
            if (isFilled[value.Plant][index])
            {
                problems.Add(
                    value.RowPlace,
                    $"step {step} of series {value.Series} is repeated. Keep one row for each month."
                );
            }

            double flowM3s = value.Column.Unit.ToM3s(
                Parse(value, problems),
                SfPlus.Months.OfStep(StartMonth, step - 1)
            );
            slot.Write(index, value.Plant, flowM3s);
            isFilled[value.Plant][index] = true;
            meansM3s[value.Plant] += flowM3s / slots;
        }

        slot.Flush();
        unpacked.SetLength((long)slots * plants * sizeof(double));
        FillSites(meansM3s);
        ReportGaps(isFilled.Aggregate((all, ofPlant) => all.And(ofPlant)), problems);
        problems.ThrowIfAny();
        return meansM3s;
    }

    private double Parse(SeriesValue value, Problems problems)
    {
        double flow = NumberText.Parse(value.Cell, survey.DecimalMark);

        // Among millions of flows some are 999.9 by chance, so only a negative one is taken for a code.
        bool isCode = flow < 0 && FlowValues.LooksLikeCode(flow);
        if (isCode || !FlowValues.IsUsable(flow))
        {
            problems.Add(value.Place, FlowValues.DescribeFault(value.Cell, flow, survey.DecimalMark));
        }

        return flow;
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
                    $"series {series} has no step {step}. Give every series the steps 1 to {Months}, at every plant."
                );
            }
        }
    }
}
