using System.Runtime.InteropServices;
using SfPlus.Files;

namespace SfPlus.Newave;

/// <summary>The natural flows of every gauge: vazoes.dat, or its text form. Months count from January of <see cref="FirstYear"/>.</summary>
internal sealed record GaugeFlows(string Source, int FirstYear, int Months, Func<int, int, int?> Flow)
{
    public static GaugeFlows Read(InputFile file, int firstYear) =>
        file.Bytes.AsSpan(0, Math.Min(file.Bytes.Length, 4096)).Contains((byte)0) && file.Bytes is not [0xFF, 0xFE, ..]
            ? Binary(file, firstYear)
            : Text(file);

    private static GaugeFlows Binary(InputFile file, int firstYear)
    {
        int[] values = MemoryMarshal.Cast<byte, int>(file.Bytes).ToArray();

        // The size can fit both widths. At the true one, the unused gauges are the same from one month to the next.
        int Mismatches(int gauges) =>
            Enumerable.Range(0, values.Length - gauges).Count(i => (values[i] == 0) != (values[i + gauges] == 0));
        int width =
            values.Length < 1200 ? 0
            : Mismatches(320) <= Mismatches(600) ? 320
            : 600;
        return width > 0 && file.Bytes.Length % (sizeof(int) * width) == 0
            ? new GaugeFlows(file.Name, firstYear, values.Length / width, (gauge, month) =>
                gauge >= 1 && gauge <= width ? values[month * width + gauge - 1] : null
            )
            : throw new InputException(
                $"{file.Name}: its {file.Bytes.Length} bytes are not whole months of 320 or 600 gauges. Copy the file again, in binary mode."
            );
    }

    private static GaugeFlows Text(InputFile file)
    {
        Dictionary<(int Gauge, int Year), int[]> years = [];
        foreach (DeckLine line in DeckLine.ReadAll(file))
        {
            int[] flows =
            [
                .. Enumerable
                    .Range(0, 12)
                    .Select(month =>
                        line.Whole(
                            line.Field(8 + 6 * month, 6),
                            $"the flow of {SfPlus.Months.Name(month)}",
                            -99_999,
                            999_999
                        )
                    ),
            ];
            if (
                !years.TryAdd(
                    (line.Whole(line.Field(0, 3), "the gauge"), line.Whole(line.Field(4, 4), "the year", 1000, 2999)),
                    flows
                )
            )
            {
                throw line.Wrong("this gauge and year are repeated");
            }
        }

        int first =
            years.Count > 0
                ? years.Keys.Min(key => key.Year)
                : throw new InputException($"{file.Name}: the file is empty. Copy it again.");
        return new GaugeFlows(file.Name, first, 12 * (years.Keys.Max(key => key.Year) - first + 1), (gauge, month) =>
            years.GetValueOrDefault((gauge, first + month / 12))?[month % 12]
        );
    }
}
