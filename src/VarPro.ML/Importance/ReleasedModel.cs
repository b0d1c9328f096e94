using System.Runtime.CompilerServices;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Importance;

/// <summary>One released boosting round. Its members are a stored format.</summary>
/// <param name="Columns">By split, its column.</param>
/// <param name="LeftBins">By split, four words of bits for the bins that go left.</param>
/// <param name="Children">By split, right and then left: a later split, or the complement of a leaf.</param>
/// <param name="Values">By leaf, then output, its step.</param>
/// <param name="PairStart">By leaf, where its pairs start; and then their number.</param>
/// <param name="PairFeature">By pair, a feature that the leaf's rule mentions.</param>
/// <param name="Effects">By pair, then output, how much of the step is lost when the feature is released.</param>
internal sealed record ReleasedTree(
    int[] Columns,
    ulong[] LeftBins,
    int[] Children,
    float[] Values,
    int[] PairStart,
    int[] PairFeature,
    float[] Effects
);

/// <summary>Released ensembles. Their trees number the columns and the features by their places in these lists.</summary>
/// <param name="Variables">The variable behind each feature.</param>
/// <param name="Columns">The table's column behind each of the model's.</param>
/// <param name="Splits">Which rows each fold holds out.</param>
/// <param name="Ensembles">The ensembles as they were given.</param>
/// <param name="Trees">By ensemble, its trees.</param>
/// <param name="Explained">By ensemble, then feature, how far its rules lowered the squared error of the rows that judged them.</param>
internal sealed record ReleasedModel(
    int[] Variables,
    int[] Columns,
    RowSplits Splits,
    Ensemble[] Ensembles,
    ReleasedTree[][] Trees,
    double[][] Explained
)
{
    /// <summary>Works out a row's differences in the ensembles that held it out.</summary>
    /// <param name="row">The row.</param>
    /// <param name="bins">Room for its bins in the model's columns.</param>
    /// <param name="differences">Receives the mean of those ensembles.</param>
    [MethodImpl(Jit.Hot)]
    public void Release(int row, byte[] bins, RowDifferences differences)
    {
        differences.Clear();
        BinnedTable? read = null;
        for (int ensemble = 0; ensemble < Ensembles.Length; ensemble++)
        {
            if (!Splits.IsHeldOut(Ensembles[ensemble].Fold, row))
                continue;
            if (Ensembles[ensemble].Table != read)
                (read = Ensembles[ensemble].Table).BinsOf(row, Columns, bins);
            differences.Add(ensemble, bins);
        }
    }

    /// <summary>Values by feature, as values by variable.</summary>
    private double[] ByVariable(double[] byFeature, int variables)
    {
        var values = new double[variables];
        for (int feature = 0; feature < byFeature.Length; feature++)
            values[Variables[feature]] = byFeature[feature];
        return values;
    }

    /// <summary>By variable, its part of what all the ensembles explain. The parts add up to 1, unless nothing is explained.</summary>
    public double[] Shares(int variables)
    {
        double[] explained =
            Array.ConvertAll(Indices.Upto(Variables.Length), feature => Math.Max(0, Explained.Sum(ofOutput => ofOutput[feature])));
        double total = explained.Sum();
        return ByVariable(total > 0 ? Array.ConvertAll(explained, part => part / total) : explained, variables);
    }
}
