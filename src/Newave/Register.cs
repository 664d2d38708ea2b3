using System.Buffers.Binary;
using SfPlus.Files;

namespace SfPlus.Newave;

/// <summary>A plant's physical data, as hidr.dat has them.</summary>
internal sealed record RegisteredPlant(
    double MinVolumeHm3,
    double MaxVolumeHm3,
    Curve LevelM,
    Curve AreaFromLevelKm2,
    double[] EvaporationMm,
    int SetsInUse,
    (int Machines, double Mw, double FlowM3s)[] MachineSets,
    double SpecificProductivity,
    double Loss,
    bool LossIsPercent,
    (double DownstreamLevelM, Func<double, double> LevelM)[] Tailwaters,
    double MeanTailwaterM,
    double HistoricalMinimumM3s,
    double Availability
)
{
    /// <summary>The level averaged over the useful volume, by Boole's rule, which is exact for a quartic.</summary>
    public double MeanLevelM =>
        new double[] { 7, 32, 12, 32, 7 }
            .Select((weight, i) => weight * LevelM.At(MinVolumeHm3 + (MaxVolumeHm3 - MinVolumeHm3) * i / 4))
            .Sum() / 90;

    /// <summary>NEWAVE's own equivalent productivity, in MW per m³/s.</summary>
    public double Productivity =>
        SpecificProductivity
        * (LossIsPercent ? (MeanLevelM - MeanTailwaterM) * (1 - Loss / 100) : MeanLevelM - MeanTailwaterM - Loss);
}

/// <summary>hidr.dat: 320 or 600 little-endian records, of 792 bytes or, with two polynomials in double precision, of 832.</summary>
internal sealed class Register
{
    private readonly InputFile file;
    private readonly int recordBytes;

    public Register(InputFile file)
    {
        this.file = file;
        recordBytes = file.Bytes.Length switch
        {
            320 * 792 or 600 * 792 => 792,
            320 * 832 or 600 * 832 => 832,
            _ => throw new InputException(
                $"{file.Name}: its {file.Bytes.Length} bytes are not 320 or 600 records of 792 or 832 bytes. Copy the file again, in binary mode."
            ),
        };
    }

    public RegisteredPlant this[int code]
    {
        get
        {
            if (code < 1 || code > file.Bytes.Length / recordBytes)
            {
                throw new InputException(
                    $"{file.Name}: there is no plant {code} among its {file.Bytes.Length / recordBytes} records. Use the hidr.dat of this deck's confhd.dat."
                );
            }

            (int start, int shift) = ((code - 1) * recordBytes, recordBytes - 792);
            ReadOnlySpan<byte> At(int offset) => file.Bytes.AsSpan(start + offset + (offset >= 104 ? shift : 0));
            int Whole(int offset) => BinaryPrimitives.ReadInt32LittleEndian(At(offset));
            double Sound(double value, int offset) =>
                Math.Abs(value) < Limits.Magnitude
                    ? value
                    : throw new InputException(
                        $"{file.Name}, record {code}, byte {offset}: the value is {value}. The file is damaged; copy it again."
                    );

            // The shortest decimal that is this float is the figure that was typed in.
            double Real(int offset) =>
                Sound(double.Parse($"{BinaryPrimitives.ReadSingleLittleEndian(At(offset))}", null), offset);
            Curve Floats(int offset) => Curve.Of([.. Enumerable.Range(0, 5).Select(i => Real(offset + 4 * i))]);
            Curve Doubles(int offset) =>
                Curve.Of([
                    .. Enumerable
                        .Range(0, 5)
                        .Select(i =>
                            Sound(
                                BinaryPrimitives.ReadDoubleLittleEndian(file.Bytes.AsSpan(start + offset + 8 * i)),
                                offset
                            )
                        ),
                ]);

            return new RegisteredPlant(
                Real(40),
                Real(44),
                shift == 0 ? Floats(64) : Doubles(64),
                shift == 0 ? Floats(84) : Doubles(104),
                [.. Enumerable.Range(0, 12).Select(month => (double)Whole(104 + 4 * month))],
                Whole(152),
                [
                    .. Enumerable
                        .Range(0, 5)
                        .Select(set => (Whole(156 + 4 * set), Real(176 + 4 * set), (double)Whole(516 + 4 * set))),
                ],
                Real(536),
                Real(540),
                Whole(732) == 1,
                [
                    .. Enumerable
                        .Range(0, Math.Clamp(Whole(544), 0, 6))
                        .Where(i => Floats(548 + 20 * i).C0 != 0)
                        .Select(i =>
                            (
                                Real(668 + 4 * i),
                                (Func<double, double>)Floats(548 + 20 * i).AsTailwater(double.PositiveInfinity).At
                            )
                        ),
                ],
                Real(692),
                Whole(708),
                (1 - Real(724) / 100) * (1 - Real(728) / 100)
            );
        }
    }
}
