namespace SfPlus.Files;

/// <summary>A sheet does not have the table that is sought, so another sheet of its workbook may.</summary>
internal sealed class TableAbsentException(string message) : Exception(message);
