using System.Buffers.Binary;

namespace SfPlus.Tests.Files;

/// <summary>An invented NEWAVE deck: ALTO (plant 1, gauge 7) flows through a fictitious twin and an unbuilt plant into BAIXO (plant 2).</summary>
internal static class TinyDeck
{
    public static void Write(string folder, int records = 320, int recordBytes = 792, bool flowsAsText = false)
    {
        Directory.CreateDirectory(folder);
        void Text(string name, params IEnumerable<string> lines) =>
            File.WriteAllLines(Path.Combine(folder, name), lines);
        static string Plant(int code, string name, int gauge, int below, string status) =>
            $" {code, 4} {name, -12} {gauge, 4}  {below, 4} {1, 4} {60.0, 6:F2} {status, 4}   {0, 4}     1931     1945";
        Text(
            "CONFHD.DAT",
            "header",
            "XXXX",
            Plant(1, "ALTO", 7, 0, "EX"),
            Plant(2, "BAIXO", 2, 0, "EX"),
            Plant(3, "FICT.ALTO", 7, 4, "EX"),
            Plant(4, "FUTURO", 4, 2, "NE")
        );
        Text(
            "modif.dat",
            "header",
            "XXXX",
            " USINA      1",
            " VAZMINT  10 2023  30.00",
            " VAZMINT   7 2024  20.00",
            " VMAXT     1 2024  80.000 '%'",
            " VMAXT     3 2024 100.000 '%'",
            " TURBMAXT 10 2023  906.00"
        );
        Text(
            "dsvagua.dat",
            "header",
            "XXXX",
            $"2024    2{string.Concat(Enumerable.Repeat("  -4.00", 12))}    1",
            "9999"
        );
        Text(
            "polinjus.csv",
            "& comment",
            " HIDRELETRICA-CURVAJUSANTE ;0002;001; 50.0",
            "HIDRELETRICA-CURVAJUSANTE-POLINOMIOPORPARTES-SEGMENTO;0002;001; 1; 0.0; 9000.0;0.5E+02;.2E-02;0;0;0"
        );

        // Fifteen years of flow, and then one that is padding.
        static int Flow(int gauge, int month) =>
            month >= 180 || gauge is not (7 or 2) ? 0 : (gauge == 2 ? 150 : 100) + month * 37 % 90;
        if (flowsAsText)
        {
            Text(
                "vazoes.txt",
                new[] { 2, 7 }.SelectMany(gauge =>
                    Enumerable
                        .Range(0, 16)
                        .Select(y =>
                            $"{gauge, 3} {1931 + y}{string.Concat(Enumerable.Range(0, 12).Select(m => $"{Flow(gauge, 12 * y + m), 6}"))}"
                        )
                )
            );
        }
        else
        {
            File.WriteAllBytes(
                Path.Combine(folder, "vazoes.dat"),
                [
                    .. Enumerable
                        .Range(0, 192 * records)
                        .SelectMany(i => BitConverter.GetBytes(Flow(i % records + 1, i / records))),
                ]
            );
        }

        byte[] register = new byte[records * recordBytes];
        foreach (
            (int code, float[] level, float volume, float tailwater) in new[]
            {
                (1, new[] { 300f, 0.02f }, 1100f, 200f),
                (2, [100f, 0f], 100f, 50f),
            }
        )
        {
            Span<byte> At(int offset) =>
                register.AsSpan((code - 1) * recordBytes + offset + (offset >= 104 ? recordBytes - 792 : 0));
            (int, float)[] reals =
            [
                (40, 100),
                (44, volume),
                (176, 100),
                (536, 0.009f),
                (540, 2),
                (692, tailwater),
                (724, 10),
                .. recordBytes == 792 ? new[] { (64, level[0]), (68, level[1]) } : [],
            ];
            Array.ForEach(reals, real => BinaryPrimitives.WriteSingleLittleEndian(At(real.Item1), real.Item2));
            Array.ForEach([(152, 1), (156, 2), (516, 110), (708, 10), (732, code)], whole =>
                BinaryPrimitives.WriteInt32LittleEndian(At(whole.Item1), whole.Item2)
            );
            Array.ForEach(recordBytes == 832 ? [0, 1] : Array.Empty<int>(), i =>
                BinaryPrimitives.WriteDoubleLittleEndian(At(64 + 8 * i), (double)(decimal)level[i])
            );
        }

        File.WriteAllBytes(Path.Combine(folder, "hidr.dat"), register);
    }
}
