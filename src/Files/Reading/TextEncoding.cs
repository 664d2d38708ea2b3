using System.Text;

namespace SfPlus.Files;

/// <summary>Opens text in the encodings that editors and spreadsheets save: UTF-8, UTF-16 and Windows-1252.</summary>
internal static class TextEncoding
{
    private const int SampleBytes = 4 << 20;

    static TextEncoding() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static Encoding Windows1252 => Encoding.GetEncoding(1252);

    public static string ReadAll(InputFile file)
    {
        using StreamReader reader = Open(new MemoryStream(file.Bytes));
        return reader.ReadToEnd();
    }

    /// <summary>Reads the stream from its start, and leaves it open.</summary>
    public static StreamReader Open(Stream stream)
    {
        byte[] sample = new byte[Math.Min(stream.Length, SampleBytes)];
        stream.Position = 0;
        stream.ReadExactly(sample);
        stream.Position = 0;
        return new StreamReader(
            stream,
            Guess(sample),
            detectEncodingFromByteOrderMarks: true,
            1 << 16,
            leaveOpen: true
        );
    }

    private static Encoding Guess(ReadOnlySpan<byte> sample)
    {
        // Digits and Latin letters have a zero high byte in UTF-16, and no other text has zeros.
        if (sample.Count((byte)0) > sample.Length / 3)
        {
            return sample.IndexOf((byte)0) % 2 == 1 ? Encoding.Unicode : Encoding.BigEndianUnicode;
        }

        // Windows-1252 text is almost never valid UTF-8 by chance, so a stray byte among sound accents does not make it that.
        string decoded = Encoding.UTF8.GetString(sample);
        int broken = decoded.AsSpan().Count('\uFFFD');
        return broken == 0 || decoded.Count(letter => letter > 0x7F) >= 2 * broken ? Encoding.UTF8 : Windows1252;
    }
}
