using System.Runtime.InteropServices;
using SfPlus.Files;

namespace SfPlus.Newave;

/// <summary>The natural flows of every gauge, from vazoes.dat or from its text form.</summary>
internal abstract class GaugeFlows(string fileName, int firstYear, int monthCount)
{
    /// <summary>Every month of a binary file has unused gauges, so its zeros show well within this.</summary>
    private const int SniffedBytes = 4096;

    public string FileName => fileName;

    /// <summary>Months are counted from 0 in January of this year.</summary>
    public int FirstYear => firstYear;

    public int MonthCount => monthCount;

    /// <summary>Reads a deck's flows. Only the binary form, which has no dates, needs the first year.</summary>
    public static GaugeFlows Read(DeckFolder folder, int firstYear)
    {
        // With neither file, the error names the usual one.
        InputFile file = folder.Optional("vazoes.dat")
            ?? folder.Optional("vazoes.txt")
            ?? folder.Required("vazoes.dat");
        return IsBinary(file.Bytes) ? BinaryFlows.Read(file, firstYear) : TextFlows.Read(file);
    }

    /// <summary>The flow, or null if the file lacks that gauge or year.</summary>
    public abstract int? FlowM3s(int gauge, int month);

    /// <summary>Either name is used for either form. Text has no zero byte, unless it is in UTF-16.</summary>
    private static bool IsBinary(byte[] bytes)
    {
        bool hasUtf16Mark = bytes is [0xFF, 0xFE, ..];
        return !hasUtf16Mark && bytes.AsSpan(0, Math.Min(bytes.Length, SniffedBytes)).Contains((byte)0);
    }

    /// <summary>For each month, a 32-bit flow at each of 320 or 600 gauges. There is no header.</summary>
    private sealed class BinaryFlows(string fileName, int firstYear, int[] flows, int gauges)
        : GaugeFlows(fileName, firstYear, flows.Length / gauges)
    {
        private const int FewGauges = 320;
        private const int ManyGauges = 600;

        public static BinaryFlows Read(InputFile file, int firstYear)
        {
            int[] flows = MemoryMarshal.Cast<byte, int>(file.Bytes).ToArray();

            // Telling the two widths apart takes two months of the wider.
            if (flows.Length < 2 * ManyGauges)
            {
                throw NotWholeMonths(file);
            }

            // The size can fit both. At the true width, the unused gauges are the same from one month to the next.
            int gauges = ZeroChanges(flows, FewGauges) <= ZeroChanges(flows, ManyGauges) ? FewGauges : ManyGauges;
            if (file.Bytes.Length % (sizeof(int) * gauges) != 0)
            {
                throw NotWholeMonths(file);
            }

            return new BinaryFlows(file.Name, firstYear, flows, gauges);
        }

        public override int? FlowM3s(int gauge, int month) =>
            gauge >= 1 && gauge <= gauges ? flows[month * gauges + gauge - 1] : null;

        /// <summary>How often a gauge turns to or from zero between months, if a month has so many gauges.</summary>
        private static int ZeroChanges(int[] flows, int gauges) =>
            Enumerable.Range(0, flows.Length - gauges).Count(i => (flows[i] == 0) != (flows[i + gauges] == 0));

        private static InputException NotWholeMonths(InputFile file) =>
            new(
                $"{file.Name}: its {file.Bytes.Length} bytes are not whole months of {FewGauges} or {ManyGauges} "
                    + "gauges. Copy the file again, in binary mode."
            );
    }

    /// <summary>A line for each gauge and year, with twelve flows.</summary>
    private sealed class TextFlows(
        string fileName,
        int firstYear,
        int monthCount,
        Dictionary<(int Gauge, int Year), int[]> years
    ) : GaugeFlows(fileName, firstYear, monthCount)
    {
        private const int JanuaryStart = 8;
        private const int FlowWidth = 6;

        // These are the numbers that fit in a flow's six columns.
        private const int LowestFlowM3s = -99_999;
        private const int HighestFlowM3s = 999_999;

        private static readonly TextField GaugeField = new(Start: 0, Width: 3, "the gauge");
        private static readonly TextField YearField = new(Start: 4, Width: 4, "the year");

        public static TextFlows Read(InputFile file)
        {
            Dictionary<(int Gauge, int Year), int[]> years = [];
            foreach (DeckLine line in DeckLine.ReadAll(file))
            {
                int[] flows = [.. Enumerable.Range(0, 12).Select(month => ReadFlow(line, month))];
                int gauge = line.Whole(GaugeField);
                int year = line.Whole(YearField, DeckLine.EarliestYear, DeckLine.LatestYear);
                if (!years.TryAdd((gauge, year), flows))
                {
                    throw line.Error("this gauge and year are repeated");
                }
            }

            if (years.Count == 0)
            {
                throw new InputException($"{file.Name}: the file is empty. Copy it again.");
            }

            int firstYear = years.Keys.Min(key => key.Year);
            int lastYear = years.Keys.Max(key => key.Year);
            return new TextFlows(file.Name, firstYear, monthCount: 12 * (lastYear - firstYear + 1), years);
        }

        public override int? FlowM3s(int gauge, int month) =>
            years.GetValueOrDefault((gauge, FirstYear + month / 12))?[month % 12];

        private static int ReadFlow(DeckLine line, int calendarMonth) =>
            line.Whole(TextField.MonthlyFlow(JanuaryStart, FlowWidth, calendarMonth), LowestFlowM3s, HighestFlowM3s);
    }
}
