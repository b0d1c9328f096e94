using VarPro.ML.Input;

namespace VarPro.ML.Files.Sources;

/// <summary>Bounds that no ordinary file comes near, so that a damaged or hostile one is refused quickly.</summary>
internal static class Limits
{
    public const int Columns = 500_000,
        FieldLength = 1 << 20,
        RowLength = 1 << 25;
    public const long UnpackedBytes = 64L << 30,
        UnpackedBytesInMemory = 2L << 30;

    private const long FreeBytes = 128L << 20,
        MostRatio = 250;

    public static void CheckUnpacked(long unpacked, long packed, long most)
    {
        if (unpacked > most || unpacked < 0)
        {
            throw new VarProException(
                Invariant($"The file unpacks to more than {most >> 30} GB, which is the limit. Save it as plain CSV, which has none.")
            );
        }

        if (unpacked > FreeBytes && unpacked / MostRatio > packed)
        {
            throw new VarProException(
                Invariant(
                    $"The file unpacks to more than {MostRatio} times its size, which is the limit. If it is real data, save it as plain CSV."
                )
            );
        }
    }

    public static void CheckColumns(long columns)
    {
        if (columns > Columns)
        {
            throw new VarProException(
                Invariant($"The file has a row of {columns} columns, and the limit is {Columns}. Check the separator and the line ends.")
            );
        }
    }

    public static void CheckSparseFeatures(int features)
    {
        if (features > InputVariable.MostSlots)
        {
            throw new VarProException(
                Invariant($"The file fills more than {InputVariable.MostSlots} indices, which is the limit. Drop the rarest first.")
            );
        }
    }

    /// <summary>Short and sparse rows are filled out, which is a kind of unpacking too.</summary>
    public static void CheckCells(long cells, long packed)
    {
        if (cells > FreeBytes && cells / MostRatio > packed)
        {
            throw new VarProException(
                Invariant(
                    $"The file's rows fill out to more than {MostRatio} cells for each of its bytes, which is the limit. If it is real data, save it as LibSVM."
                )
            );
        }
    }
}
