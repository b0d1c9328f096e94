using System.Text.Json.Serialization;
using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Importance;
using VarPro.ML.Support;

namespace VarPro.ML.Explain;

/// <summary>A model, and what is asked of it.</summary>
/// <param name="Model">The model.</param>
/// <param name="Output">The output to explain; null for the first, or for each row's likeliest of three or more classes.</param>
/// <param name="Top">How many reasons a row keeps; null for all.</param>
/// <param name="Preparation">As it was stored, the model zip of <see cref="Steps"/>.</param>
internal sealed record Explanation(ExplanationModel Model, string? Output, int? Top, byte[]? Preparation = null)
{
    /// <summary>The steps before the selection, if raw rows would be misread without them. A loaded explainer has only their zip.</summary>
    [JsonIgnore]
    public ITransformer[] Steps { get; init; } = [];
}

/// <summary>For a row that the fit saw, writes the bins that it had there and returns the fold that held it out; else null.</summary>
internal delegate int? SeenRows(long position, byte[] bins);

/// <summary>Explains the row that a cursor is on, doing each piece of work once and only if it is asked for.</summary>
internal sealed class RowExplainer(Explanation explanation, DataViewRow row, DataViewSchema.Column[] sources, SeenRows? seen)
{
    private readonly ExplanationModel _model = explanation.Model;
    private readonly RowReader _reader = new(explanation.Model, row, sources);
    private readonly RowDifferences _differences = new(
        explanation.Model.Folds,
        explanation.Model.Features.Length,
        explanation.Model.Outputs.Length
    );
    private readonly int[] _folds = Indices.Upto(explanation.Model.Folds.Length);
    private readonly byte[] _bins = new byte[explanation.Model.Columns.Length];
    private readonly float[] _places = new float[explanation.Model.Familiarity.Columns.Length];
    private readonly float[] _rarities = new float[explanation.Model.Familiarity.Columns.Length];
    private readonly bool _isOtherClass = explanation.Output is not null && explanation.Output == explanation.Model.OtherClass;
    private readonly int _asked = Array.FindIndex(explanation.Model.Outputs, output => output.Name == explanation.Output);
    private long _readAt = long.MinValue;
    private long _explainedAt = long.MinValue;
    private int _output;

    public void GetReasons(ref VBuffer<float> reasons)
    {
        double scale = Explained().Scale * (_isOtherClass ? -1 : 1);
        int count = _model.Features.Length;
        int kept = Math.Min(count, explanation.Top ?? count);
        VBufferEditor<float> editor = VBufferEditor.Create(ref reasons, count, kept);
        double Size(int feature) => Math.Abs(_differences.Of(feature, _output));
        int[]? top = kept == count ? null : [.. Enumerable.Range(0, count).OrderByDescending(Size).Take(kept).Order()];
        top?.CopyTo(editor.Indices);
        for (int place = 0; place < kept; place++)
            editor.Values[place] = (float)(scale * _differences.Of(top?[place] ?? place, _output)) + 0f;
        reasons = editor.Commit();
    }

    public void GetEstimate(ref float estimate)
    {
        Explained();
        estimate = (float)(
            _model.HasClasses ? Math.Clamp(_isOtherClass ? 1 - EstimateOf(_output) : EstimateOf(_output), 0, 1) : EstimateOf(_output)
        );
    }

    public void GetOutput(ref ReadOnlyMemory<char> name) => name = (explanation.Output ?? Explained().Name).AsMemory();

    public void GetUnfamiliarity(ref float percentile)
    {
        Read();
        Familiarity familiarity = _model.Familiarity;
        for (int index = 0; index < _places.Length; index++)
        {
            FamiliarColumn column = familiarity.Columns[index];
            _places[index] = column.PlaceOf(_reader.Bins[column.Column], _reader.Values[column.Column]);
            _rarities[index] = column.Rarities[_reader.IsUnseen[column.Column] ? ^1 : _reader.Bins[column.Column]];
        }
        percentile = familiarity.PercentileOf(familiarity.DistanceOf(_places, _rarities).Distance);
    }

    private double EstimateOf(int output) => _model.Outputs[output].Mean + _model.Outputs[output].Scale * _differences.Prediction(output);

    private void Read()
    {
        if (_readAt != row.Position)
            _reader.Read();
        _readAt = row.Position;
    }

    private ModelOutput Explained()
    {
        if (_explainedAt == row.Position)
            return _model.Outputs[_output];
        Read();
        _reader.Bins.CopyTo(_bins, 0);
        _differences.Compute(_bins, seen?.Invoke(row.Position, _bins) is { } fold ? _folds.AsSpan(fold, 1) : _folds);
        _explainedAt = row.Position;
        _output = Math.Max(0, _asked);
        for (int output = 1; output < _model.Outputs.Length && _asked < 0 && _model.HasClasses; output++)
            _output = EstimateOf(output) > EstimateOf(_output) ? output : _output;
        return _model.Outputs[_output];
    }
}
