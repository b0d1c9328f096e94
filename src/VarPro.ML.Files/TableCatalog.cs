using VarPro.ML;
using VarPro.ML.Files;

namespace Microsoft.ML;

/// <summary>Adds a reader of ordinary files to <c>ml.Data</c>.</summary>
public static class TableCatalog
{
    /// <summary>Reads a table as people write it, with money, units, dates and either decimal mark, and finds each column's type.</summary>
    /// <param name="catalog">The data catalog.</param>
    /// <param name="path">Delimited text, Excel, JSON, Parquet or a folder of it, ARFF or LibSVM, packed or not.</param>
    /// <param name="options">Null to guess everything.</param>
    /// <exception cref="VarProException">The file cannot be read. The message names the cause and the mend.</exception>
    public static LoadedTable LoadTable(this DataOperationsCatalog catalog, string path, TableOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentException.ThrowIfNullOrEmpty(path);
        return new LoadedTable(path, options ?? new TableOptions());
    }
}
