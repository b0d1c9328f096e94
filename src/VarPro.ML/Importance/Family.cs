using System.Runtime.CompilerServices;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Importance;

/// <summary>
/// Restates a task as weighted least squares around the latest fit. Two classes become a logistic model and survival
/// becomes Cox's, by Newton's steps. Any other task is least squares as it stands.
/// </summary>
internal sealed class Family(BinnedTable table, Target target)
{
    // Separable classes would push the linear predictor to infinity.
    private const float LargestPredictor = 9;
    private const int NewtonSteps = 4;
    private const int Halvings = 4;
    private const double NegligibleSlope = 0.5;

    // More outputs than this are folded together, as the cost of rotating them grows with their square.
    private const int MostOutputs = 24;

    /// <summary>Whether the task needs Newton's steps.</summary>
    public bool HasLink { get; } = target.Survival is not null || (target.Task == VarProTask.Classification && target.Outputs == 1);

    /// <summary>The model with no terms.</summary>
    public AdditiveModel Empty()
    {
        if (!HasLink)
            return new AdditiveModel(Response.Of(new Bases(table), Folded(target.Observed), null));
        var predictor = new float[table.Rows];
        if (target.Survival is null)
            Array.Fill(predictor, (float)Math.Log(target.Plain[0].Mean / (1 - target.Plain[0].Mean)));
        return new AdditiveModel(Linearised(predictor));
    }

    /// <summary>The same terms, fitted again with the weights and the rotation that the model's own fit gives.</summary>
    public AdditiveModel Refit(AdditiveModel model)
    {
        if (!HasLink)
        {
            using VectorPool.Loan loan = table.Borrow();
            return model.On(Response.Of(model.Response.Bases, model.Response.Values, model.Fitted(loan)));
        }
        for (int step = 0; step < NewtonSteps; step++)
        {
            float[] next = Step(model);
            if (next == model.Response.Predictor)
                break;
            model = model.On(Linearised(next));
        }
        return model;
    }

    /// <summary>
    /// Refits a model that has just lost terms. Rows that those terms predicted surely have next to no weight left, and
    /// a test under those weights would find the terms needless.
    /// </summary>
    public AdditiveModel RefitReduced(AdditiveModel model)
    {
        if (!HasLink)
            return model;
        return model.Terms.Length == 0 ? Empty() : Refit(model.On(Linearised(Aim(model, new float[table.Rows]))));
    }

    private static float[][] Folded(float[][] outputs)
    {
        if (outputs.Length <= MostOutputs)
            return outputs;
        float[][] folded = Array.ConvertAll(outputs[..MostOutputs], output => (float[])output.Clone());
        for (int output = MostOutputs; output < outputs.Length; output++)
            Kernels.AddTo(folded[output % MostOutputs], outputs[output], output / MostOutputs % 2 == 0 ? 1 : -1);
        return folded;
    }

    private static float[] Aim(AdditiveModel model, float[] predictor)
    {
        model.WriteFitted(0, predictor);
        for (int row = 0; row < predictor.Length; row++)
            predictor[row] = Math.Clamp(model.Response.Intercept + predictor[row], -LargestPredictor, LargestPredictor);
        return predictor;
    }

    /// <summary>A whole step overshoots when events are rare, so it is halved until the likelihood is about to stop rising.</summary>
    private float[] Step(AdditiveModel model)
    {
        float[] start = model.Response.Predictor;
        using VectorPool.Loan loan = table.Borrow();
        float[] step = Aim(model, loan.Singles());
        Kernels.AddTo(step, start, -1);
        float[] weighted = Kernels.Times(step, table.Weights, loan.Singles());
        double SlopeAt(float[] predictor)
        {
            using VectorPool.Loan room = table.Borrow();
            return Kernels.Dot(Derivatives(predictor, room).Residuals, weighted);
        }
        double slope = Math.Abs(SlopeAt(start));
        if (slope < NegligibleSlope)
            return start;
        var next = new float[start.Length];
        for (int halving = 0; ; halving++)
        {
            start.CopyTo(next, 0);
            Kernels.AddTo(next, step, 1.0 / (1 << halving));
            if (halving == Halvings || SlopeAt(next) > -slope / 3)
                return next;
        }
    }

    private (float[] Residuals, float[] Curvatures) Derivatives(float[] predictor, VectorPool.Loan loan) =>
        target.Survival is { } times ? Cox(times, predictor) : Logistic(predictor, loan);

    [MethodImpl(Jit.Hot)]
    private Response Linearised(float[] predictor)
    {
        float[] working = [.. predictor];
        using VectorPool.Loan loan = table.Borrow();
        (float[] residuals, float[] curvatures) = Derivatives(predictor, loan);
        float least = 1e-4f * (float)(Kernels.Sum(curvatures) / curvatures.Length) + 1e-20f;
        for (int row = 0; row < working.Length; row++)
        {
            curvatures[row] = Math.Max(curvatures[row], least);
            working[row] += residuals[row] / curvatures[row];
        }
        float[] weights = Kernels.Times(curvatures, table.Weights);
        float scale = (float)(weights.Length / Kernels.Sum(weights));
        for (int row = 0; row < weights.Length; row++)
            weights[row] *= scale;

        float intercept = (float)(Kernels.Dot(working, weights) / weights.Length);
        Kernels.Centre(working, weights);
        float[] atFit = loan.CopyOf(working);
        for (int row = 0; row < atFit.Length; row++)
            atFit[row] -= residuals[row] / curvatures[row];
        return Response.Of(new Bases(table.WithWeights(weights)), [working], [atFit]) with
        {
            Predictor = predictor,
            Intercept = intercept,
            KnownVariance = scale * Kernels.Dot(weights, table.Weights) / weights.Length,
        };
    }

    [MethodImpl(Jit.Hot)]
    private (float[] Residuals, float[] Curvatures) Logistic(float[] predictor, VectorPool.Loan loan)
    {
        (float[] residuals, float[] curvatures, float[] indicator) = (loan.Singles(), loan.Singles(), target.Observed[0]);
        for (int row = 0; row < predictor.Length; row++)
        {
            float chance = (float)(1 / (1 + Math.Exp(-predictor[row])));
            residuals[row] = (indicator[row] > 0 ? 1 : 0) - chance;
            curvatures[row] = chance * (1 - chance);
        }
        return (residuals, curvatures);
    }

    /// <summary>A row's curvature is its expected number of events, so a short follow-up lowers its weight and nothing else.</summary>
    private (float[] Residuals, float[] Curvatures) Cox(SurvivalTimes times, float[] predictor)
    {
        float[] expected = times.ExpectedEvents(Array.ConvertAll(predictor, value => Math.Exp(value)), target.LastHorizon);
        return (
            [.. expected.Select((events, row) => (times.IsEvent[row] && times.Time[row] <= target.LastHorizon ? 1 : 0) - events)],
            expected
        );
    }
}
