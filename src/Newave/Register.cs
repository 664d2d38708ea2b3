using System.Buffers.Binary;
using System.Globalization;
using SfPlus.Files;

namespace SfPlus.Newave;

/// <summary>
/// hidr.dat, the register of plants. It has 320 or 600 little-endian records and no header, and a plant's code is the
/// number of its record, from 1. A record has 792 bytes, or 832 in the wide layout, where the polynomials of level and
/// area are in double precision.
/// </summary>
internal sealed class Register
{
    private const int NarrowRecordBytes = 792;
    private const int WideRecordBytes = 832;
    private const int FewRecords = 320;
    private const int ManyRecords = 600;

    private readonly InputFile file;
    private readonly int recordBytes;

    public Register(InputFile file)
    {
        this.file = file;
        recordBytes = file.Bytes.Length switch
        {
            FewRecords * NarrowRecordBytes or ManyRecords * NarrowRecordBytes => NarrowRecordBytes,
            FewRecords * WideRecordBytes or ManyRecords * WideRecordBytes => WideRecordBytes,
            _ => throw new InputException(
                $"{file.Name}: its {file.Bytes.Length} bytes are not {FewRecords} or {ManyRecords} records of "
                    + $"{NarrowRecordBytes} or {WideRecordBytes} bytes. Copy the file again, in binary mode."
            ),
        };
    }

    public string FileName => file.Name;

    public RegisteredPlant Read(int code)
    {
        int records = file.Bytes.Length / recordBytes;
        if (code < 1 || code > records)
        {
            throw new InputException(
                $"{file.Name}: there is no plant {code} among its {records} records. "
                    + "Use the hidr.dat of this deck's confhd.dat."
            );
        }

        return new Record(file, code, recordBytes).Read();
    }

    /// <summary>
    /// Where each field starts in a narrow record. In a wide one, the fields from <see cref="Evaporation"/> on start
    /// 40 bytes later. All numbers have 32 bits.
    /// </summary>
    private static class Offset
    {
        public const int MinVolume = 40; // float, hm³
        public const int MaxVolume = 44; // float, hm³
        public const int LakePolynomials = 64; // 5 floats for the level from the volume, then 5 for the area
        public const int Evaporation = 104; // 12 ints, mm
        public const int SetsInUse = 152; // int
        public const int MachinesBySet = 156; // 5 ints
        public const int PowerBySet = 176; // 5 floats, MW of one machine
        public const int RatedFlowBySet = 516; // 5 ints, m³/s of one machine
        public const int SpecificProductivity = 536; // float, MW per m³/s and m
        public const int Loss = 540; // float
        public const int TailwaterCount = 544; // int
        public const int TailwaterPolynomials = 548; // 6 polynomials of 5 floats
        public const int TailwaterLakeLevels = 668; // 6 floats, m
        public const int MeanTailwater = 692; // float, m
        public const int HistoricalMinimumFlow = 708; // int, m³/s
        public const int ForcedOutageRate = 724; // float, %
        public const int PlannedOutageRate = 728; // float, %
        public const int LossUnit = 732; // int: 1 for percent, 2 for metres
    }

    /// <summary>Decodes one plant's record.</summary>
    private sealed class Record(InputFile file, int code, int recordBytes)
    {
        private const int Terms = RegisteredPlant.PolynomialTerms;
        private const int MostTailwaters = 6;
        private const int LossUnitPercent = 1;

        public RegisteredPlant Read() =>
            new()
            {
                MinVolumeHm3 = Real(Offset.MinVolume),
                MaxVolumeHm3 = Real(Offset.MaxVolume),
                LevelFromVolumeM = LakePolynomial(index: 0),
                AreaFromLevelKm2 = LakePolynomial(index: 1),
                EvaporationMm = [.. Enumerable.Range(0, 12).Select(month => Whole(Offset.Evaporation, month))],
                SetsInUse = Whole(Offset.SetsInUse),
                MachineSets = [.. Enumerable.Range(0, RegisteredPlant.MostMachineSets).Select(ReadMachineSet)],
                SpecificProductivity = Real(Offset.SpecificProductivity),
                Loss = Real(Offset.Loss),
                LossIsPercent = Whole(Offset.LossUnit) == LossUnitPercent,
                Tailwaters = [.. ReadTailwaters()],
                MeanTailwaterM = Real(Offset.MeanTailwater),
                MinOutflowM3s = Whole(Offset.HistoricalMinimumFlow),
                Availability = (1 - Real(Offset.ForcedOutageRate) / 100) * (1 - Real(Offset.PlannedOutageRate) / 100),
            };

        private MachineSet ReadMachineSet(int set) =>
            new(
                Machines: Whole(Offset.MachinesBySet, set),
                PowerMw: Real(Offset.PowerBySet, set),
                RatedFlowM3s: Whole(Offset.RatedFlowBySet, set)
            );

        private IEnumerable<TailwaterCurve> ReadTailwaters()
        {
            int count = Math.Clamp(Whole(Offset.TailwaterCount), 0, MostTailwaters);
            for (int index = 0; index < count; index++)
            {
                Polynomial polynomial = Polynomial(index, term => Real(Offset.TailwaterPolynomials, term));

                // Some registers count polynomials that are all zeros, and those are no curves.
                if (polynomial.C0 != 0)
                {
                    Polynomial heldAtPeak = polynomial.AsTailwater(drownedLevelM: double.PositiveInfinity);
                    yield return new TailwaterCurve(Real(Offset.TailwaterLakeLevels, index), heldAtPeak.At);
                }
            }
        }

        private Polynomial LakePolynomial(int index)
        {
            if (recordBytes == NarrowRecordBytes)
            {
                return Polynomial(index, term => Real(Offset.LakePolynomials, term));
            }

            return Polynomial(index, term =>
            {
                int position = Offset.LakePolynomials + sizeof(double) * term;
                return RequireSound(BinaryPrimitives.ReadDoubleLittleEndian(BytesFrom(position)), position);
            });
        }

        /// <summary>One of several polynomials whose terms follow each other in one array.</summary>
        private static Polynomial Polynomial(int index, Func<int, double> readTerm) =>
            SfPlus.Polynomial.Of([.. Enumerable.Range(index * Terms, Terms).Select(readTerm)]);

        private int Whole(int field, int index = 0) =>
            BinaryPrimitives.ReadInt32LittleEndian(BytesFrom(Position(field, index)));

        private double Real(int field, int index = 0)
        {
            int position = Position(field, index);
            float stored = BinaryPrimitives.ReadSingleLittleEndian(BytesFrom(position));

            // The shortest decimal that gives this float is the figure that was typed in: 0.009, not 0.00899999961.
            string typed = stored.ToString(CultureInfo.InvariantCulture);
            return RequireSound(double.Parse(typed, CultureInfo.InvariantCulture), position);
        }

        /// <summary>The byte of the record at which an element of a field starts.</summary>
        private int Position(int field, int index)
        {
            int shift = field >= Offset.Evaporation ? recordBytes - NarrowRecordBytes : 0;
            return field + shift + sizeof(int) * index;
        }

        private ReadOnlySpan<byte> BytesFrom(int position) => file.Bytes.AsSpan((code - 1) * recordBytes + position);

        private double RequireSound(double value, int position)
        {
            if (double.IsNaN(value) || Math.Abs(value) >= Limits.Magnitude)
            {
                throw new InputException(
                    $"{file.Name}, record {code}, byte {position}: the value is {value}. "
                        + "The file is damaged; copy it again."
                );
            }

            return value;
        }
    }
}
