using System.Buffers.Binary;

namespace SfPlus.Tests;

/// <summary>
/// An invented NEWAVE deck. The reservoir ALTO (plant 1, gauge 7) flows through a fictitious duplicate and an unbuilt
/// plant into the run-of-river plant BAIXO (plant 2, gauge 2). The offsets and columns are written out again here, so
/// that a slip in the import's own cannot hide.
/// </summary>
internal static class TinyDeck
{
    public const int Alto = 1;
    public const int Baixo = 2;

    private const int AltoGauge = 7;
    private const int BaixoGauge = 2;
    private const int FirstYear = 1931;

    // The files of flows have one more year than this, which is padding.
    private const int YearsOfFlow = 15;
    private const int YearsInFile = 16;

    /// <summary>Writes every file but dger.dat. The register has as many records as the flows have gauges.</summary>
    public static void Write(string folder, int records = 320, int recordBytes = 792, bool flowsAsText = false)
    {
        Directory.CreateDirectory(folder);
        WriteTable(
            Path.Combine(folder, "CONFHD.DAT"),
            PlantLine(Alto, "ALTO", AltoGauge, below: 0, "EX"),
            PlantLine(Baixo, "BAIXO", BaixoGauge, below: 0, "EX"),
            PlantLine(code: 3, "FICT.ALTO", AltoGauge, below: 4, "EX"),
            PlantLine(code: 4, "FUTURO", gauge: 4, below: Baixo, "NE")
        );
        WriteTable(
            Path.Combine(folder, "modif.dat"),
            " USINA      1",
            " VAZMINT  10 2023  30.00",
            " VAZMINT   7 2024  20.00",
            " VMAXT     1 2024  80.000 '%'",
            " VMAXT     3 2024 100.000 '%'",
            " TURBMAXT 10 2023  906.00"
        );
        WriteTable(Path.Combine(folder, "dsvagua.dat"), WithdrawalLine(2024, Baixo, Months.All(-4)), "9999");
        File.WriteAllLines(
            Path.Combine(folder, "polinjus.csv"),
            [
                "& comment",
                " HIDRELETRICA-CURVAJUSANTE ;0002;001; 50.0",
                "HIDRELETRICA-CURVAJUSANTE-POLINOMIOPORPARTES-SEGMENTO;0002;001; 1; 0.0; 9000.0;0.5E+02;.2E-02;0;0;0",
            ]
        );
        File.WriteAllBytes(Path.Combine(folder, "hidr.dat"), Register(records, recordBytes));
        if (flowsAsText)
        {
            File.WriteAllLines(Path.Combine(folder, "vazoes.txt"), TextFlows());
        }
        else
        {
            File.WriteAllBytes(Path.Combine(folder, "vazoes.dat"), BinaryFlows(gauges: records));
        }
    }

    /// <summary>Writes lines under the two lines of a header.</summary>
    public static void WriteTable(string path, params string[] lines) =>
        File.WriteAllLines(path, ["header", "XXXX", .. lines]);

    /// <summary>A line of dsvagua.dat, in which a withdrawal is negative.</summary>
    public static string WithdrawalLine(int year, int plant, double[] flowsM3s)
    {
        string flows = string.Concat(flowsM3s.Select(flow => $"{flow, 7:F2}"));
        return $"{year} {plant, 4}{flows}    1";
    }

    /// <summary>A line of confhd.dat. Every plant starts 60% full, and declares the years 1931 to 1945.</summary>
    private static string PlantLine(int code, string name, int gauge, int below, string status) =>
        $" {code, 4} {name, -12} {gauge, 4}  {below, 4}    1  60.00 {status, 4}      0     1931     1945";

    /// <summary>In month m of the file, from 0, ALTO has 100 + (37 m mod 90) m³/s, and BAIXO has 50 more.</summary>
    private static int FlowM3s(int gauge, int month)
    {
        if (month >= 12 * YearsOfFlow || gauge is not (AltoGauge or BaixoGauge))
        {
            return 0;
        }

        int leastM3s = gauge == AltoGauge ? 100 : 150;
        return leastM3s + month * 37 % 90;
    }

    private static IEnumerable<string> TextFlows()
    {
        foreach (int gauge in new[] { BaixoGauge, AltoGauge })
        {
            for (int year = 0; year < YearsInFile; year++)
            {
                IEnumerable<int> flows = Enumerable.Range(12 * year, 12).Select(month => FlowM3s(gauge, month));
                yield return $"{gauge, 3} {FirstYear + year}" + string.Concat(flows.Select(flow => $"{flow, 6}"));
            }
        }
    }

    private static byte[] BinaryFlows(int gauges)
    {
        List<byte> bytes = [];
        for (int month = 0; month < 12 * YearsInFile; month++)
        {
            for (int gauge = 1; gauge <= gauges; gauge++)
            {
                bytes.AddRange(BitConverter.GetBytes(FlowM3s(gauge, month)));
            }
        }

        return [.. bytes];
    }

    private static byte[] Register(int records, int recordBytes)
    {
        byte[] file = new byte[records * recordBytes];
        var alto = new RegisterRecord(file, Alto, recordBytes);
        var baixo = new RegisterRecord(file, Baixo, recordBytes);
        foreach (RegisterRecord plant in new[] { alto, baixo })
        {
            plant.Wholes(152, 1); // sets of machines in use: the second set waits for NUMCNJ
            plant.Wholes(156, 2, 3); // machines in each set
            plant.Reals(176, 100, 40); // MW of each machine
            plant.Wholes(516, 110, 45); // m³/s of each machine
            plant.Reals(536, 0.009f); // specific productivity
            plant.Reals(540, 2); // hydraulic loss
            plant.Wholes(708, 10); // historical minimum flow
        }

        alto.Reals(40, 100, 1100); // least and greatest volume
        alto.LakePolynomials(level: [300, 0.02], area: [-280, 1]);
        alto.Wholes(104, -10, 20, 30, 40, 50, 60, 70, 80, 90, 100, 110, 120); // evaporation
        alto.Wholes(544, 2); // tailwater curves
        alto.Reals(548, 199, 0.002f); // the first curve
        alto.Reals(568, 199.5f, 0.004f); // the second curve
        alto.Reals(668, 90, 100); // the level of the lake below for each
        alto.Reals(692, 200); // mean tailwater
        alto.Reals(724, 10, 0); // forced and planned outages, %
        alto.Wholes(732, 1); // the loss is in percent

        baixo.Reals(40, 100, 100);
        baixo.LakePolynomials(level: [100], area: [5]);
        baixo.Reals(692, 50);
        baixo.Reals(724, 10, 5);
        baixo.Wholes(732, 2); // the loss is in metres
        return file;
    }

    /// <summary>A record of hidr.dat. Offsets are those of the layout of 792 bytes, whichever is written.</summary>
    private sealed class RegisterRecord(byte[] file, int code, int recordBytes)
    {
        private bool IsWide => recordBytes == 832;

        public void Wholes(int offset, params int[] values)
        {
            foreach ((int index, int value) in values.Index())
            {
                BinaryPrimitives.WriteInt32LittleEndian(Field(offset)[(4 * index)..], value);
            }
        }

        public void Reals(int offset, params float[] values) =>
            Wholes(offset, [.. values.Select(BitConverter.SingleToInt32Bits)]);

        /// <summary>Writes the level from the volume, and five terms further on the area from the level.</summary>
        public void LakePolynomials(double[] level, double[] area)
        {
            const int Offset = 64;
            double[] terms = [.. level, .. new double[5 - level.Length], .. area];
            if (!IsWide)
            {
                Reals(Offset, [.. terms.Select(term => (float)term)]);
                return;
            }

            foreach ((int index, double term) in terms.Index())
            {
                BinaryPrimitives.WriteDoubleLittleEndian(Field(Offset)[(8 * index)..], term);
            }
        }

        /// <summary>In the wide layout, the fields after the lake's polynomials start 40 bytes later.</summary>
        private Span<byte> Field(int offset)
        {
            int shift = IsWide && offset >= 104 ? 40 : 0;
            return file.AsSpan((code - 1) * recordBytes + offset + shift);
        }
    }
}
